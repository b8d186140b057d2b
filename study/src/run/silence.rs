// SPDX-License-Identifier: GPL-2.0-or-later

//! Why a flow delivered nothing.

use multihop_core::loss::Reason;

use super::{FlowResult, RunResult};
use crate::scenario::wifi::Routes;
use crate::scenario::{Channel, Checked, Connection, Pattern, Scenario};

/// A note on the flows that carried nothing in the measured time, with the likely cause for the first.
///
/// It leaves out those that the scenario's own notes tell of: they have no path, or start too late.
pub fn silent_flows(checked: &Checked, result: &RunResult) -> Option<String> {
    let Checked { scenario, network, .. } = checked;
    let is_foreseen =
        |it: &Connection| it.is_cut_off() || scenario.flows[it.flow].start >= scenario.end();
    let is_tcp = |flow: &FlowResult| scenario.flows[flow.entry].pattern == Pattern::Tcp;
    // Among many slow sources, some happen to send nothing while the measuring lasts.
    let is_idle = |flow: &FlowResult| {
        result.throughput_bps > 0.0 && !is_tcp(flow) && flow.delivered == flow.generated
    };
    let mut silent = (network.connections.iter().zip(&result.flows))
        .filter(|(it, flow)| flow.throughput_bps == 0.0 && !is_foreseen(it) && !is_idle(flow))
        .map(|(_, flow)| flow);
    let first = silent.next()?;
    let others = match silent.count() {
        0 => String::new(),
        1 => ", nor did 1 more flow".into(),
        more => format!(", nor did {more} more flows"),
    };
    let cause = if is_tcp(first) && first.granted_bps.is_some_and(|rate| rate == 0.0) {
        "Path C granted it no rate: the chain was full, or the gateway was not reached".into()
    } else if is_tcp(first) && first.generated == 0 {
        "TCP never connected, so its first segments or their answers were lost".into()
    } else if is_too_brief(scenario, first) {
        "Its packets did arrive in the warm-up. Raise the duration, which is too short for them"
            .into()
    } else {
        cause(checked, first)
    };
    let to = first.receptions.map_or(format!("node {}", first.to), |_| "its neighbours".into());
    Some(format!(
        "the flow from node {} to {to} delivered nothing in the measured time{others}. {cause}",
        first.from
    ))
}

/// Whether the measured time is too short to judge a flow that worked in the warm-up: it sends only a
/// few packets in that time, and would not deliver one at its earlier pace.
fn is_too_brief(scenario: &Scenario, flow: &FlowResult) -> bool {
    let goes_on = scenario.flows[flow.entry].stop.is_none_or(|stop| stop > scenario.warmup);
    let share = scenario.duration.0.as_secs_f64() / scenario.end().0.as_secs_f64();
    let [sent, delivered] = [flow.generated, flow.delivered].map(|count| count as f64 * share);
    goes_on && flow.delivered > 0 && delivered < 1.0 && sent < 10.0
}

fn cause(checked: &Checked, flow: &FlowResult) -> String {
    // A queue fills because of whatever else has gone wrong.
    let is_cause = |name: &str| name != Reason::QueueFull.name();
    let commonest = flow.dropped.iter().max_by_key(|(name, count)| (is_cause(name), **count));
    let reason = |name: &str| Reason::ALL.iter().copied().find(|it| it.name() == name);
    match commonest.and_then(|(name, count)| Some((reason(name)?, count))) {
        Some((reason, count)) => format!(
            "Of its {} packets, {count} were dropped as {}: {}",
            flow.generated,
            reason.name(),
            advice(checked, reason)
        ),
        None if flow.generated == 0 => "It sent no packet. Raise its rate, or the duration".into(),
        None if flow.in_flight > 0 => {
            "Its packets were still waiting for a route or the channel at the end. Try a longer run"
                .into()
        }
        None => "All its packets arrived in the warm-up. See its stop and its rate".into(),
    }
}

fn advice(Checked { scenario, .. }: &Checked, reason: Reason) -> String {
    let routes = scenario.stack.wifi().map(|wifi| &wifi.routing.routes);
    let may_be_too_fast =
        routes.is_some() && matches!(scenario.medium.channel, Channel::Physical { .. });
    match (reason, routes) {
        (Reason::NoRoute, Some(Routes::Stock(stock, _))) if stock.is_proactive => format!(
            "{} had no route yet, or lost it. It needs a warm-up of several of its intervals",
            stock.name
        ),
        (Reason::NoRoute | Reason::SendBufferFull, _) if may_be_too_fast => {
            "no route was found. A request may cross a link that the reply cannot at radio.data_rate"
        }
        .into(),
        (Reason::NoRoute | Reason::SendBufferFull, _) => {
            "no route was found. Requests or replies were lost, or the nodes have moved or failed"
                .into()
        }
        (Reason::RetryLimit | Reason::LinkBroken | Reason::Arp, _) if may_be_too_fast => {
            "a next hop did not answer. The link may be too weak for radio.data_rate".into()
        }
        (Reason::RetryLimit | Reason::LinkBroken | Reason::Arp, _) => {
            "a next hop did not answer. It has moved or failed, or the frames on that link were lost"
                .into()
        }
        (Reason::Lost, Some(_)) => "no node is in range, or its frames collide. If several sources \
            broadcast at the same instants, give them a start_jitter".into(),
        (Reason::QueueFull, _) => "a queue on its way is filled by more traffic than it can send".into(),
        _ => {
            let help = reason.help().trim_end_matches('.').replace('`', "");
            help[..1].to_lowercase() + &help[1..]
        }
    }
}
