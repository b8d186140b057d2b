//! What must hold on any network, under any loss, and for any bytes.

mod common;

use common::*;
use multihop_core::dcf::{Channel, Class, Config, PhyEvent, RetryRule, Scheme};
use multihop_core::protocol;
use multihop_core::settings::Domain;
use multihop_core::testing::{Network, Topology, address};
use multihop_core::wifi::{Address, Header, Kind, Rate, wire};
use multihop_core::{Instant, Rng};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

#[derive(Debug, Clone)]
struct Case {
    points: Vec<(f64, f64)>,
    sense_range: f64,
    protocol: Index,
    choices: Vec<Index>,
    rts: bool,
    deferral: bool,
    expiry: bool,
    loss: f64,
    seed: u64,
    /// Source, destination, size, and the microseconds until the next.
    packets: Vec<(Index, Index, u32, u64)>,
}

prop_compose! {
    fn cases()(
        line in any::<bool>(),
        points in prop::collection::vec((0.0..3.0, 0.0..3.0), 2..12),
        sense_range in prop_oneof![Just(1.5), 1.5..3.0],
        (protocol, choices) in (any::<Index>(), prop::collection::vec(any::<Index>(), 16)),
        (rts, deferral, expiry) in any::<(bool, bool, bool)>(),
        loss in prop_oneof![Just(0.0), 0.0..0.7],
        seed in any::<u64>(),
        packets in prop::collection::vec((any::<Index>(), any::<Index>(), 8..2304u32, 0..3000u64), 1..80),
    ) -> Case {
        let on_line = (0..points.len()).map(|node| (node as f64, 0.0)).collect();
        let points = if line { on_line } else { points };
        Case { points, sense_range, protocol, choices, rts, deferral, expiry, loss, seed, packets }
    }
}

impl Case {
    fn topology(&self) -> Topology {
        Topology::disc(&self.points, 1.5, self.sense_range)
    }
}

/// Sends the case's packets, and gives the network a minute to come to rest.
fn play(case: &Case) -> Network {
    let protocol = case.protocol.get(protocol::ALL);
    let options = protocol.settings().into_iter().zip(&case.choices).map(|(option, pick)| {
        match option.domain {
            Domain::Switch => (option.key, *pick.get(&["true", "false"])),
            _ if option.key == protocol::CHANNELS => (option.key, *pick.get(&["1", "2", "2", "3"])),
            Domain::Choice(words) => (option.key, *pick.get(words)),
            _ => (option.key, *pick.get(&["0", "1", "10", "250"])),
        }
    });
    let options: Vec<_> = options.collect();
    let channels: Vec<_> =
        options.iter().copied().filter(|it| it.0 == protocol::CHANNELS).collect();
    let prioritize = |config: &mut Config| {
        config.priority.scheme = Scheme::find(case.choices[14].get::<&str>(Scheme::WORDS)).unwrap();
        config.priority.per_class_queue = *case.choices[15].get(&[false, true]);
        if protocol.policy(&channels, config).is_err() {
            config.priority = Default::default();
        }
    };
    let mut network = Network::builder(case.topology())
        .rts(case.rts || protocol.prefers_rts)
        .configure(|config| {
            config.queue_limit = 8;
            config.queue_lifetime = case.expiry.then_some(ms(20));
            config.backoff_after_deferral = case.deferral;
            config.eifs_after_carrier = case.seed.is_multiple_of(3);
            config.retry_rule = [RetryRule::Single, RetryRule::Split][case.seed as usize % 2];
            config.channels = protocol.channels(&channels).unwrap();
            prioritize(config);
        })
        // Options that do not go together fall back on the defaults.
        .policy(|_, config| {
            protocol
                .policy(&options, config)
                .or_else(|_| protocol.policy(&channels, config))
                .unwrap()
        })
        .seed(case.seed)
        .build();
    let (mut rng, loss) = (Rng::new(case.seed), case.loss);
    network.lose(move |_, _| rng.unit() < loss);

    let nodes = case.points.len();
    for (turn, (from, to, len, gap)) in case.packets.iter().enumerate() {
        network.set_class(to.index(nodes), [Class::Data, Class::Command][*len as usize % 2]);
        match (from.index(nodes), to.index(nodes)) {
            // Half of the traffic takes the path that SMHP knows.
            _ if turn % 2 == 0 => network.send(0, nodes - 1, *len),
            (from, to) if from == to => network.broadcast(from, *len),
            (from, to) => network.send(from, to, *len),
        }
        network.run_for(us(*gap));
    }
    network.run_for(ms(60_000));
    network
}

fn headers() -> impl Strategy<Value = Header> {
    let station = || (0..1000usize).prop_map(address);
    let kind = prop_oneof![
        station().prop_map(|transmitter| Kind::Rts { transmitter }),
        Just(Kind::Cts),
        Just(Kind::Ack),
        (station(), 0..4096u16, any::<bool>())
            .prop_map(|(transmitter, sequence, retry)| Kind::Data { transmitter, sequence, retry }),
    ];
    (kind, station(), 0..32768u64, any::<bool>()).prop_map(|(kind, receiver, micros, marked)| {
        Header { kind, receiver, duration: us(micros), marked }
    })
}

/// Noise, and real headers that are cut short or have a byte changed.
fn frames() -> impl Strategy<Value = Vec<u8>> {
    let damaged = (headers(), 0..40usize, 0..40usize, any::<u8>(), any::<bool>()).prop_map(
        |(mut header, len, at, byte, for_us)| {
            header.receiver = if for_us { address(1) } else { header.receiver };
            let mut bytes = header.emit(&mut [0; 24]).to_vec();
            bytes.truncate(len);
            if let Some(slot) = bytes.get_mut(at) {
                *slot = byte;
            }
            bytes
        },
    );
    prop_oneof![prop::collection::vec(any::<u8>(), 0..40), damaged]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_node_stalls_and_every_packet_has_one_fate(case in cases()) {
        let mut network = play(&case);
        prop_assert_eq!(network.next_event(), None);
        for node in 0..case.points.len() {
            prop_assert_eq!(network.mac(node).queue_len(), 0, "node {} is stuck", node);
        }
        for trip in network.trips() {
            prop_assert!(trip.fate.is_some(), "{:?} has no fate", trip);
            if trip.path.len() > 1 {
                prop_assert!(trip.path[1..].starts_with(&trip.received_by), "{:?}", trip);
            } else {
                prop_assert!(trip.received_by.is_sorted_by(|a, b| a < b), "{:?}", trip);
            }
        }

        // Loss, contention and age may take any packet. Without them, one must cross two hops. On a
        // third, SMHP's own S_CTS destroys the data wherever a signal carries for two.
        let topology = case.topology();
        let is_near = |&to: &usize| topology.path(0, to).is_some_and(|path| path.len() <= 3);
        if let Some(to) = (1..case.points.len()).rfind(is_near) && !case.expiry {
            let before = network.delivered();
            network.lose(|_, _| false);
            network.send(0, to, BODY);
            network.run_for(ms(1000));
            prop_assert_eq!(network.delivered(), before + 1, "{:?}", network.trips().last());
        }
    }

    #[test]
    fn a_seed_fixes_every_frame(case in cases()) {
        let [first, second] = [(); 2].map(|()| script(&play(&case), Instant::ZERO));
        prop_assert!(!first.is_empty());
        prop_assert_eq!(first, second);
    }

    #[test]
    fn a_header_reads_back_as_it_was_written(header in headers()) {
        prop_assert_eq!(Header::parse(header.emit(&mut [0; 24])), Ok(header));
    }

    #[test]
    fn any_frame_is_handled_or_counted_and_traffic_goes_on(
        frames in prop::collection::vec((frames(), 0..3000u64), 1..30),
        protocol in any::<Index>(),
    ) {
        let name = protocol.get(protocol::ALL).name;
        let mut network = Network::builder(Topology::chain(3)).protocol(name, &[]).build();
        for (header, gap) in &frames {
            network.inject(1, Channel(0), PhyEvent::RxOk { header, rate: Rate::DSSS_2 });
            network.run_for(us(*gap));
        }
        settle(&mut network);
        network.send(0, 3, BODY);
        let now = settle(&mut network);
        let bad = frames.iter().filter(|(bytes, _)| Header::parse(bytes).is_err()).count();
        prop_assert_eq!(network.mac(1).stats(now).malformed, bad as u64);
        prop_assert_eq!(network.delivered(), 1);
    }
}

#[test]
fn headers_have_the_standards_layout() {
    let (a, b) = (Address([2, 0, 0, 0, 0, 0xa]), Address([2, 0, 0, 0, 0, 0xb]));
    let emit = |kind| Header::new(kind, a, us(0x0102)).emit(&mut [0; 24]).to_vec();
    let with =
        |start: [u8; 2], rest: &[&[u8]]| [&start[..], &[2, 1], &a.0, &rest.concat()].concat();
    assert_eq!(emit(Kind::Rts { transmitter: b }), with([0xb4, 0], &[&b.0]));
    assert_eq!(emit(Kind::Cts), with([0xc4, 0], &[]));
    assert_eq!(emit(Kind::Ack), with([0xd4, 0], &[]));
    let data = Kind::Data { transmitter: b, sequence: 0xabc, retry: true };
    assert_eq!(emit(data), with([0x08, 0x08], &[&b.0, &b.0, &[0xc0, 0xab]]));

    assert_eq!(Header::parse(&emit(data)[..23]), Err(wire::Error::Truncated));
    assert_eq!(Header::parse(&with([0x80, 0], &[&[0; 14]])), Err(wire::Error::Unsupported));
    assert_eq!(Header::parse(&with([0xb4, 0], &[&[0xff; 6]])), Err(wire::Error::Malformed));
}
