//! A result, for a person to read.

use std::collections::BTreeMap;

use crate::input::units::BitRate;
use crate::run::{FlowResult, RingResult, RunResult};
use crate::scenario::Scenario;
use crate::scenario::wifi::Wifi;
use crate::text_table;

pub(super) fn render(scenario: &Scenario, result: &RunResult) -> String {
    let table = if scenario.stack.wpan().is_some() { rings(result) } else { flows(result) };
    [heading(scenario, result), table, totals(result)].join("\n")
}

fn heading(scenario: &Scenario, result: &RunResult) -> String {
    let Scenario { stack, topology, duration, warmup, run, .. } = scenario;
    let details = match stack.wifi() {
        Some(wifi) => rates(wifi, result),
        None if result.assumptions.is_empty() => String::new(),
        None => format!("; it assumes {}", result.assumptions.join(", ")),
    };
    format!(
        "{} on {} nodes, {} routes; {duration} measured after {warmup}; run {run}\n{}{details}\n",
        stack.mac_kind(),
        topology.nodes(),
        stack.routing_kind(),
        stack.standard_name()
    )
}

fn rates(Wifi { radio, mac, .. }: &Wifi, result: &RunResult) -> String {
    // A mean would otherwise have six decimals.
    let step = if radio.adapts() { 1e5 } else { 1.0 };
    let rate = |bps: u32| BitRate((f64::from(bps) / step).round() * step);
    let in_force = &result.radio;
    let handshake = match mac.rts {
        true => format!("RTS {}, CTS {}", rate(in_force.rts_rate_bps), rate(in_force.cts_rate_bps)),
        false => "no RTS/CTS".into(),
    };
    let drawn: Vec<_> = radio.data_rates.iter().map(ToString::to_string).collect();
    let data = if radio.adapts() {
        format!("by {} at a mean of {}", radio.rate_control, rate(in_force.data_rate_bps))
    } else if drawn.is_empty() {
        radio.data_rate.to_string()
    } else {
        drawn.join(" or ")
    };
    format!(", slot {}; data {data}, ACK {}, {handshake}", radio.slot, rate(in_force.ack_rate_bps))
}

fn number(value: Option<f64>, scale: f64, places: usize) -> String {
    value.map_or("-".into(), |value| format!("{:.places$}", value * scale))
}

fn rings(result: &RunResult) -> String {
    let heading = [
        "ring",
        "nodes",
        "alpha",
        "beta",
        "tau",
        "throughput",
        "delay ms",
        "lost",
        "control",
        "radio on",
    ];
    let row = |(at, ring): (usize, &RingResult)| {
        let share = |value| number(value, 1.0, 3);
        vec![
            at.to_string(),
            ring.nodes.to_string(),
            share(ring.alpha),
            share(ring.beta),
            number(Some(ring.tau), 1.0, 5),
            share(Some(ring.throughput)),
            number(ring.delay_s, 1e3, 2),
            share(ring.lost),
            share(Some(ring.control_airtime)),
            share(Some(ring.radio_on)),
        ]
    };
    let rows = [heading.map(String::from).to_vec()]
        .into_iter()
        .chain(result.rings.iter().enumerate().map(row));
    text_table::render(&rows.collect::<Vec<_>>(), 1)
        + &format!(
            "\ndelivered    {}% of the packets, in a mean of {} ms",
            number(result.delivery_ratio, 100.0, 1),
            number(result.delay_mean_s, 1e3, 2)
        )
        + &result.setup_s.map_or(String::new(), |seconds| {
            format!("\nset-up       {seconds:.2} s until 95% of the sensors had cells")
        })
}

fn flows(result: &RunResult) -> String {
    let heading = [
        "flow",
        "hops",
        "kb/s",
        "delay ms",
        "p50",
        "p95",
        "p99",
        "jitter",
        "generated",
        "delivered",
        "dropped",
        "in flight",
    ];

    let row = |flow: &FlowResult| {
        let times = [
            flow.delay_mean_s,
            flow.delay_p50_s,
            flow.delay_p95_s,
            flow.delay_p99_s,
            flow.jitter_s,
        ];
        let counts = [flow.generated, flow.delivered, flow.total_dropped(), flow.in_flight];
        let to = flow.receptions.map_or(flow.to.to_string(), |_| "all".into());
        let mut row = vec![format!("{} > {to}", flow.from), number(flow.hops_mean, 1.0, 1)];
        row.push(number(Some(flow.throughput_bps), 1e-3, 1));
        row.extend(times.map(|seconds| number(seconds, 1e3, 2)));
        row.extend(counts.map(|count| count.to_string()));
        row
    };
    let rows = [heading.map(String::from).to_vec()].into_iter().chain(result.flows.iter().map(row));
    text_table::render(&rows.collect::<Vec<_>>(), 1)
}

fn grants(result: &RunResult) -> String {
    let grants = result.flows.iter().filter_map(|flow| flow.granted_bps);
    let grants: Vec<_> = grants.map(|rate| number(Some(rate), 1e-3, 1)).collect();
    if grants.is_empty() {
        String::new()
    } else {
        format!("granted      {} kb/s\n", grants.join(", "))
    }
}

fn energy(result: &RunResult) -> String {
    let Some(energy) = result.energy else { return String::new() };
    let each = || (0..).zip(&result.nodes).filter_map(|(at, it)| Some((at, it.energy_j?)));
    let (busiest, most): (u32, _) = each().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    let mut text = format!(
        "energy       {:.3} J, {} µJ for each bit delivered; node {busiest} used the most, {most:.3} J\n",
        energy.energy_j,
        number(energy.energy_per_bit_j, 1e6, 3)
    );
    if let Some(lifetime) = energy.lifetime_s {
        let empty = result.nodes.iter().filter(|it| it.empty_at_s.is_some()).count();
        text += &format!(
            "lifetime     {lifetime:.3} s until the first battery ran out; {empty} of {} did\n",
            result.nodes.len()
        );
    }
    text
}

fn receptions(result: &RunResult) -> String {
    let broadcasts = || result.flows.iter().filter_map(|it| Some((it.receptions?, it.generated)));
    let copies: u64 = broadcasts().map(|(copies, _)| copies).sum();
    match broadcasts().map(|(_, packets)| packets).sum::<u64>() {
        0 => String::new(),
        packets => {
            format!("receptions   {:.2} for each broadcast\n", copies as f64 / packets as f64)
        }
    }
}

fn totals(result: &RunResult) -> String {
    let mut dropped = BTreeMap::<&str, u64>::new();
    for (reason, count) in result.flows.iter().flat_map(|flow| &flow.dropped) {
        *dropped.entry(reason).or_default() += count;
    }
    let dropped: Vec<_> =
        dropped.iter().map(|(reason, count)| format!("{count} {reason}")).collect();
    format!(
        "throughput   {:.1} kb/s\ndata frames  {} sent, {} lost\ndropped      {}\n",
        result.throughput_bps / 1e3,
        result.mac.data_attempts,
        result.mac.data_lost,
        if dropped.is_empty() { "none".into() } else { dropped.join(", ") }
    ) + &grants(result)
        + &receptions(result)
        + &energy(result)
        + &match result.sources_without_path {
            Some(count @ 1..) => format!("no path      from {count} of the sources\n"),
            _ => String::new(),
        }
}
