// SPDX-License-Identifier: GPL-2.0-or-later

//! Path C's decision, and its protocol over a link that loses and reorders.

mod common;

use std::ops::Range;

use common::logs::logged;
use common::{assert_near, ms};
use multihop_core::dcf::{Channel, Handle};
use multihop_core::medium::{Event, Medium, Rule, Transmission};
use multihop_core::path_c::{Demand, Gateway, Output, Settings, Source, Table, wire};
use multihop_core::testing::{Context, Machine, Simulation, Topology};
use multihop_core::{Duration, Instant, Rng};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const HOPS: [u32; 3] = [3, 5, 9];
/// The model's, for those.
const CAPACITIES: [f64; 3] = [1_767_820.0, 1_120_000.0, 1_002_000.0];

fn table(rule: &str) -> Table {
    Table::new(Settings::parse(&[("rule", rule)]).unwrap(), Vec::new())
}

fn ask(table: &mut Table, hops: u32, kbps: f64) -> f64 {
    (table.request(hops.into(), Demand { hops, size: 2000, rate: 1e3 * kbps }) / 1e2).round() / 1e1
}

#[test]
fn the_four_cases_get_the_worked_grants() {
    let cases = [
        ([512.0, 400.0, 300.0], [512.0, 400.0, 300.0], [512.0, 400.0, 300.0]),
        ([512.0, 400.0, 310.0], [512.0, 400.0, 303.8], [512.0, 400.0, 310.0]),
        ([512.0, 512.0, 1024.0], [512.0, 512.0, 203.6], [512.0, 512.0, 253.7]),
        ([1024.0, 768.0, 300.0], [1024.0, 415.2, 0.0], [1024.0, 471.2, 0.0]),
    ];
    for (offered, to_threshold, printed) in cases {
        for (rule, expected) in [("threshold", to_threshold), ("printed", printed)] {
            let mut table = table(rule);
            assert_eq!([0, 1, 2].map(|at| ask(&mut table, HOPS[at], offered[at])), expected);
        }
    }
}

#[test]
fn a_freed_share_goes_to_the_flow_that_asked_first() {
    let mut table = table("threshold");
    let grants =
        [(9, 1500.0), (5, 1500.0), (3, 512.0)].map(|(hops, kbps)| ask(&mut table, hops, kbps));
    assert_eq!(grants, [951.9, 0.0, 0.0]);
    table.release(9);
    assert_eq!([ask(&mut table, 3, 512.0), ask(&mut table, 5, 1500.0)], [0.0, 1064.0]);
}

#[test]
fn a_measured_table_replaces_the_model_and_refuses_longer_paths() {
    let mut table = Table::new(Settings::parse(&[]).unwrap(), vec![4e6, 2e6]);
    assert_eq!([ask(&mut table, 3, 1.0), ask(&mut table, 2, 5000.0)], [0.0, 1900.0]);
}

/// Answers each request at once, and counts the packets that are passed on.
fn answer(source: &mut Source, gateway: &mut Gateway, now: Instant) -> usize {
    let mut passed = 0;
    while let Some(output) = source.poll_output() {
        if let Output::Control(bytes) = output
            && let Some(grant) = gateway.receive(now, 0, Source::TTL, &bytes)
        {
            source.receive(now, &grant);
        }
        passed += usize::from(matches!(output, Output::Pass(_)));
    }
    passed
}

#[test]
fn a_grant_that_comes_after_the_flow_has_ended_leaves_no_deadline_in_the_past() {
    let mut source = Source::new(Settings::parse(&[]).unwrap(), 100_000, 2000, 1);
    source.offer(Instant::ZERO, Handle(0), 2000);
    assert_eq!(
        answer(&mut source, &mut Gateway::new(table("threshold")), Instant::ZERO + ms(3000)),
        1
    );
    assert_eq!(source.poll_timeout(), None);
}

#[test]
fn a_flow_slower_than_the_idle_timeout_is_not_policed() {
    let mut source = Source::new(Settings::parse(&[]).unwrap(), 4000, 2000, 1);
    let (mut gateway, mut passed) = (Gateway::new(table("threshold")), 0);
    for step in 0..400 {
        let now = Instant::ZERO + ms(100 * step);
        if step % 40 == 0 {
            source.offer(now, Handle(0), 2000)
        } else {
            source.handle_timeout(now)
        }
        passed += answer(&mut source, &mut gateway, now);
    }
    assert_eq!(passed, 10);
}

#[test]
fn the_gateway_counts_hops_from_the_ttl_that_a_request_really_had() {
    for (limit, ttl) in [(3, 3), (61, 61), (255, Source::TTL)] {
        let source = Source::new(Settings::parse(&[]).unwrap(), 9_000_000, 2000, 1);
        let mut source = source.with_hop_limit(limit);
        source.offer(Instant::ZERO, Handle(0), 2000);
        let Some(Output::Control(request)) = source.poll_output() else { panic!("no request") };
        // Two relays have each taken one from the TTL.
        let grant = Gateway::new(table("threshold")).receive(Instant::ZERO, 0, ttl - 2, &request);
        source.receive(Instant::ZERO, &grant.unwrap());
        assert_eq!(source.ttl(), ttl);
        assert_near(source.allowed(Instant::ZERO) as f64, 0.95 * CAPACITIES[0], 1e-4);
    }
}

/// A TCP source that asks for 80 kb/s, which is a segment of 1,000 bytes every 100 ms, and has been
/// offered so many segments.
fn tcp_source(segments: u32) -> Source {
    let mut source = Source::new(Settings::parse(&[]).unwrap(), 80_000, 1000, 1).for_tcp();
    (0..segments).for_each(|at| source.offer(Instant::ZERO, Handle(at), 1000));
    source
}

/// Follows the source's deadlines from one millisecond to another, and gives that at which each
/// segment passed.
fn pace(source: &mut Source, gateway: &mut Gateway, millis: Range<u64>) -> Vec<u64> {
    let (mut now, mut passed) = (Instant::ZERO + ms(millis.start), Vec::new());
    while now < Instant::ZERO + ms(millis.end) {
        source.handle_timeout(now);
        passed.extend(vec![now.as_nanos() / 1_000_000; answer(source, gateway, now)]);
        let Some(next) = source.poll_timeout() else { break };
        assert!(next > now, "a deadline in the past");
        now = next;
    }
    passed
}

#[test]
fn tcp_is_paced_to_its_grant_and_pays_for_what_it_repeats() {
    let (mut source, mut gateway) = (tcp_source(7), Gateway::new(table("threshold")));
    assert_eq!(pace(&mut source, &mut gateway, 0..250), [0, 0, 100, 200]);
    source.charge(Instant::ZERO + ms(250), 2000);
    assert_eq!(pace(&mut source, &mut gateway, 250..5000), [500, 600, 700]);
    assert_eq!(gateway.used(Instant::ZERO + ms(5000)), 0.0);
}

#[test]
fn tcp_waits_for_a_full_chain_however_long_and_loses_nothing() {
    let mut source = tcp_source(3);
    let mut full = Gateway::new(Table::new(Settings::parse(&[]).unwrap(), vec![0.0]));
    assert_eq!(pace(&mut source, &mut full, 0..20_000), []);
    assert_eq!(pace(&mut source, &mut Gateway::new(table("threshold")), 20_000..30_000).len(), 3);
}

#[test]
fn tcp_stops_when_its_lease_ends() {
    let mut source = tcp_source(100);
    let before = pace(&mut source, &mut Gateway::new(table("threshold")), 0..1000).len();
    let mut last = Instant::ZERO;
    let mut passed = before;
    while let Some(now) = source.poll_timeout().filter(|&at| at < Instant::ZERO + ms(20_000)) {
        source.handle_timeout(now);
        while let Some(output) = source.poll_output() {
            if matches!(output, Output::Pass(_)) {
                (last, passed) = (now, passed + 1);
            }
        }
    }
    assert_eq!((last, passed), (Instant::ZERO + ms(5900), 2 + 59));
}

#[test]
fn tcp_keeps_its_share_while_segments_are_unacknowledged() {
    let (mut source, mut gateway) = (tcp_source(1), Gateway::new(table("threshold")));
    source.set_busy(Instant::ZERO, true);
    pace(&mut source, &mut gateway, 0..10_000);
    source.set_busy(Instant::ZERO + ms(10_000), false);
    pace(&mut source, &mut gateway, 10_000..11_900);
    assert!(gateway.used(Instant::ZERO + ms(11_900)) > 0.0);
    pace(&mut source, &mut gateway, 11_900..12_100);
    assert_eq!(gateway.used(Instant::ZERO + ms(12_100)), 0.0);
}

#[test]
fn the_model_counts_an_acknowledgement_for_every_second_segment() {
    let grant = |mut source: Source| {
        source.offer(Instant::ZERO, Handle(0), 1500);
        answer(&mut source, &mut Gateway::new(table("threshold")), Instant::ZERO);
        source.allowed(Instant::ZERO) as f64
    };
    let source = || Source::new(Settings::parse(&[]).unwrap(), 9_000_000, 1500, 1);
    // A packet takes 3,016.9 us with 2,000 bytes, of which those take 16,000 / 11.
    let micros = |bytes: f64| 3016.9 + 8.0 * (bytes - 2000.0) / 11.0;
    assert_near(grant(source()), 0.95 * 12e9 / micros(1500.0), 1e-4);
    assert_near(
        grant(source().for_tcp()),
        0.95 * 24e9 / (2.0 * micros(1500.0) + micros(0.0)),
        1e-4,
    );
}

#[test]
fn each_change_of_state_is_logged_and_a_renewal_is_not() {
    let mut source = Source::new(Settings::parse(&[]).unwrap(), 100_000, 2000, 1);
    let mut gateway = Gateway::new(table("threshold"));
    let at = |second: u64| Instant::ZERO + ms(1000 * second);
    let begins = "the flow begins, and asks for 100000 b/s";
    let [granted, may_send] =
        ["flow 0 is granted 100000 of 100000 b/s at hop 1", "the flow may send 100000 b/s"];
    let ends = "the flow ends, and gives its share back";

    let lines = logged("path_c", || {
        for second in 0..20 {
            source.offer(at(second), Handle(0), 2000);
            answer(&mut source, &mut gateway, at(second));
        }
        source.stop(at(20));
        answer(&mut source, &mut gateway, at(20));
    });
    assert_eq!(lines, [begins, granted, may_send, ends, "flow 0 has given its share back"]);

    // After one answer, the two no longer hear each other.
    let lines = logged("path_c", || {
        source.offer(at(100), Handle(0), 2000);
        answer(&mut source, &mut gateway, at(100));
        source.offer(at(200), Handle(0), 2000);
        gateway.used(at(200));
        source.handle_timeout(at(300));
        source.offer(at(400), Handle(0), 2000);
        source.offer(at(500), Handle(0), 2000);
    });
    let expected = [
        begins,
        granted,
        may_send,
        "the grant has lapsed, and the flow asks again",
        "the lease of flow 0 has run out",
        ends,
        begins,
        "no grant came, so the flow's packets are refused until one does",
    ];
    assert_eq!(lines, expected);
}

/// The time between a source's packets. Every other time is a multiple of it, so that a source's
/// credit can be reckoned exactly.
const TICK: Duration = Duration::from_millis(5);
const GATEWAY: usize = 3;
/// Two packets, in bits.
const BUCKET: f64 = 2.0 * 16e3;

enum Host {
    Source(Source),
    Gateway(Gateway),
}

#[derive(Clone)]
struct Datagram {
    flow: usize,
    bytes: [u8; wire::LEN],
}

struct Shared {
    rng: Rng,
    /// The share of datagrams that are lost.
    loss: f64,
    /// For each source, the bits that it may still send.
    credit: [f64; 3],
    /// For each source, the bits that it has sent.
    passed: [f64; 3],
    /// Packets offered, less those that were passed or dropped.
    held: i64,
}

/// Sends a datagram that takes up to half a second, unless it is lost.
fn post(context: &mut Context<'_, Host>, datagram: Datagram) {
    let Shared { rng, loss, .. } = context.shared;
    let delay = TICK * (1 + (rng.unit() * 100.0) as u32);
    if rng.unit() >= *loss {
        context.medium.transmit(context.node, Transmission::new(datagram, context.now, delay));
    }
}

impl Host {
    /// Gives a source an input, and carries out its actions.
    fn drive(&mut self, context: &mut Context<'_, Self>, input: impl FnOnce(&mut Source, Instant)) {
        let (Self::Source(source), flow) = (self, context.node) else { panic!("not a source") };
        input(source, context.now);
        while let Some(output) = source.poll_output() {
            match output {
                Output::Control(bytes) => post(context, Datagram { flow, bytes }),
                Output::Pass(_) => {
                    context.shared.credit[flow] -= 16e3;
                    context.shared.passed[flow] += 16e3;
                    context.shared.held -= 1;
                }
                Output::Policed(_) | Output::Refused(_) => context.shared.held -= 1,
                _ => {}
            }
        }
        let credit = context.shared.credit[flow];
        assert!(credit > -2.0, "source {flow} exceeds its grant at {}", context.now);
    }
}

impl Machine for Host {
    type Frame = Datagram;
    type Shared = Shared;

    fn poll_timeout(&self) -> Option<Instant> {
        let Self::Source(source) = self else { return None };
        let due = source.poll_timeout()?.as_nanos();
        Some(Instant::from_nanos(due.next_multiple_of(TICK.as_nanos())))
    }

    fn handle_timeout(&mut self, context: &mut Context<'_, Self>) {
        self.drive(context, Source::handle_timeout);
    }

    fn handle_event(
        &mut self,
        context: &mut Context<'_, Self>,
        _: Channel,
        event: Event<Datagram>,
    ) {
        let Event::End { frame: Datagram { flow, bytes }, .. } = event else { return };
        if let Self::Gateway(gateway) = self {
            let ttl = Source::TTL + 1 - HOPS[flow] as u8;
            if let Some(bytes) = gateway.receive(context.now, flow as u64, ttl, &bytes) {
                post(context, Datagram { flow, bytes });
            }
        } else if flow == context.node {
            self.drive(context, |source, now| source.receive(now, &bytes));
        }
    }
}

/// Three sources that want these rates, each with a link to the gateway that stands for its path.
fn chain(kbps: [u64; 3], seed: u64) -> Simulation<Host> {
    let source = |at: usize| {
        Source::new(Settings::parse(&[]).unwrap(), 1000 * kbps[at], 2000, seed + at as u64)
    };
    let gateway = Host::Gateway(Gateway::new(table("threshold")));
    let hosts = (0..GATEWAY).map(source).map(Host::Source).chain([gateway]).collect();
    let star = Topology::of_paths(&[&[0, GATEWAY], &[1, GATEWAY], &[2, GATEWAY]]);
    let shared =
        Shared { rng: Rng::new(seed), loss: 0.0, credit: [BUCKET; 3], passed: [0.0; 3], held: 0 };
    Simulation::new(hosts, Medium::new(star, Rule::IdealLinks), shared)
}

/// Each active source offers far more than it asked for.
fn run(chain: &mut Simulation<Host>, millis: u64, active: [bool; 3], loss: f64) {
    chain.shared_mut().loss = loss;
    for _ in 0..ms(millis) / TICK {
        let rates = allowed(chain);
        for (credit, rate) in chain.shared_mut().credit.iter_mut().zip(rates) {
            *credit = BUCKET.min(*credit + rate * TICK.as_secs_f64());
        }
        chain.run_for(TICK);
        for flow in (0..GATEWAY).filter(|&flow| active[flow]) {
            chain.shared_mut().held += 1;
            chain.act(flow, |host, context| {
                host.drive(context, |source, now| source.offer(now, Handle(0), 2000));
            });
        }
        let used = share(allowed(chain));
        assert!(used < 0.9501, "the sources hold {used} at {}", chain.now());
    }
}

/// The rate at which each source believes that it may send.
fn allowed(chain: &Simulation<Host>) -> [f64; 3] {
    std::array::from_fn(|flow| match &chain.machines()[flow] {
        Host::Source(source) => source.allowed(chain.now()) as f64,
        Host::Gateway(_) => panic!("not a source"),
    })
}

/// The share of the chain that the gateway believes to be in use.
fn granted(chain: &mut Simulation<Host>) -> f64 {
    let now = chain.now();
    let Host::Gateway(gateway) = &mut chain.machines_mut()[GATEWAY] else { panic!("no gateway") };
    gateway.used(now)
}

/// The share of the chain that the three flows take at these rates.
fn share(rates: [f64; 3]) -> f64 {
    rates.iter().zip(CAPACITIES).map(|(rate, capacity)| rate / capacity).sum()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_loss_sticks_a_flow_leaks_a_share_or_lets_a_source_exceed_its_grant(
        kbps in [100..1500u64, 100..1500u64, 100..1500u64],
        phases in prop::collection::vec((100..8000u64, any::<[bool; 3]>(), 0.0..1.0), 1..8),
        seed in 0..1000u64,
    ) {
        let mut chain = chain(kbps, seed);
        for (millis, active, loss) in phases {
            run(&mut chain, millis, active, loss);
        }
        // Once frames get through, either every flow has its rate, or nothing is left.
        run(&mut chain, 20_000, [true; 3], 0.0);
        let asked = share(kbps.map(|kbps| 1e3 * kbps as f64));
        prop_assert!((granted(&mut chain) - asked.min(0.95)).abs() < 1e-4);
        prop_assert!((share(allowed(&chain)) - asked.min(0.95)).abs() < 1e-4);
        // And each uses what it has, to within a packet.
        chain.shared_mut().passed = [0.0; 3];
        run(&mut chain, 1000, [true; 3], 0.0);
        for (bits, rate) in chain.shared().passed.into_iter().zip(allowed(&chain)) {
            prop_assert!((bits - rate).abs() <= 16e3, "{} bits in a second at {} b/s", bits, rate);
        }
        // The shares come back, even if every release is lost.
        run(&mut chain, 10_000, [false; 3], 1.0);
        prop_assert_eq!((granted(&mut chain), chain.shared().held), (0.0, 0));
        prop_assert_eq!(chain.next_event(), None);
    }

    #[test]
    fn the_gateway_keeps_a_running_flow_and_its_threshold_whatever_it_is_sent(
        messages in prop::collection::vec((1..5u64, any::<u8>(), prop::collection::vec(any::<u8>(), wire::LEN - 1), 0..4u8), 1..50),
    ) {
        let mut gateway = Gateway::new(table("threshold"));
        // Flow 0 takes a tenth of the 5303.4 kb/s that one hop carries.
        let mut source = Source::new(Settings::parse(&[]).unwrap(), 530_340, 2000, 1);
        source.offer(Instant::ZERO, Handle(0), 2000);
        answer(&mut source, &mut gateway, Instant::ZERO);
        for (flow, ttl, rest, kind) in messages {
            gateway.receive(Instant::ZERO + ms(1), flow, ttl, &[&[kind], &rest[..]].concat());
            prop_assert!((0.0999..0.9501).contains(&gateway.used(Instant::ZERO + ms(1))));
        }
    }
}
