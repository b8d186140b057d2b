// SPDX-License-Identifier: GPL-2.0-or-later

//! ns-2's files of traffic, as `cbrgen.tcl` writes them and as people write them after it.

use std::collections::HashMap;
use std::path::Path;

use multihop_core::Duration;
use serde_json::{Value as Json, json};

use super::lines::for_each_line;
use super::tcl::{self, MAX_SECONDS, Nodes, Parsed, Skipped};
use super::units::Time;
use super::{Node, Origin, shorten};
use crate::Result;

// ns-2's defaults.
const CBR_SIZE: f64 = 210.0;
const CBR_RATE: f64 = 448e3;
const TCP_SIZE: f64 = 1000.0;
const TCP_WINDOW: f64 = 20.0;
/// Under `random_`, an interval varies by this share each way.
const CBR_JITTER: f64 = 0.5;

/// Reads up to `max_flows` flows among up to `max_nodes` nodes.
///
/// Each becomes a table of `[[flows]]` whose origin is the line that starts it. The notes follow the
/// name of the file in a sentence.
pub(crate) fn read_connections(
    path: &Path,
    max_nodes: u32,
    max_flows: usize,
) -> Result<(Vec<Node>, Vec<String>)> {
    let (objects, names, skipped) = Default::default();
    let mut script =
        Script { objects, names, skipped, nodes: Nodes::up_to(max_nodes), switches: Vec::new() };
    for_each_line(path, |line, number| {
        let code = line.split(['#', ';']).next().unwrap_or_default().trim_end();
        if code.contains("set rate_") && code.trim_end_matches("ps").ends_with('B') {
            return Err(
                "ns-2 takes a capital B for bytes. Write the rate in bits, as in 64kb".into()
            );
        }
        tcl::statements(line, |time, words| script.take(time, words, number))?;
        // A flow has two agents and a source, and is started and stopped.
        if script.objects.len() > 3 * max_flows || script.switches.len() > 2 * max_flows {
            return Err(format!("this is more than {max_flows} flows, the limit"));
        }
        Ok(())
    })?;
    let at = |line| Origin::File(path.into(), line);
    let mut flows = Vec::new();
    for (start, stop) in script.spells() {
        let origin = at(Some(start.line));
        let mut flow = script.flow(start.source).map_err(|why| origin.error(why))?;
        (flow["start"], flow["stop"]) = (json!(time(start.time)), json!(stop.map(time)));
        flows.push(Node::from_json(&flow, &origin));
    }
    if flows.is_empty() {
        return Err(at(None).error("it starts no flow, as in $ns_ at 2.5 \"$cbr_(0) start\""));
    }
    Ok((flows, script.idle_note().into_iter().chain(script.skipped.note()).collect()))
}

fn time(seconds: f64) -> Time {
    Time(Duration::from_nanos((seconds * 1e9).round() as u64))
}

/// The classes of ns-2 that a flow is made of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Class {
    Udp,
    Tcp,
    /// An agent that only receives.
    Sink,
    /// A source. In old files it is its own agent.
    Cbr,
    Ftp,
}

impl Class {
    /// Takes a name such as `Agent/TCP/Newreno`, or the end of one, in lower case.
    fn find(name: &str) -> Option<Self> {
        let general = ["agent", "application", "source", "traffic"];
        Some(match name.split('/').find(|part| !general.contains(part))? {
            "udp" => Self::Udp,
            "tcp" => Self::Tcp,
            "null" | "lossmonitor" | "tcpsink" => Self::Sink,
            "cbr" => Self::Cbr,
            "ftp" => Self::Ftp,
            _ => return None,
        })
    }
}

/// An agent or a source. Others are referred to by their places in [`Script::objects`].
struct Object {
    /// It is the name of the class if we have no such thing.
    class: std::result::Result<Class, String>,
    line: usize,
    node: Option<u32>,
    peer: Option<usize>,
    agent: Option<usize>,
    size: Option<f64>,
    rate: Option<f64>,
    window: Option<f64>,
    packets: Option<f64>,
    is_random: bool,
}

/// A source's start or stop.
struct Switch {
    source: usize,
    time: f64,
    is_start: bool,
    line: usize,
}

/// What the statements so far have made.
struct Script {
    objects: Vec<Object>,
    names: HashMap<String, usize>,
    nodes: Nodes,
    switches: Vec<Switch>,
    skipped: Skipped,
}

impl Script {
    fn make(&mut self, name: Option<&str>, class: &str, line: usize) -> usize {
        let class = Class::find(class).ok_or_else(|| shorten(class));
        let (node, peer, agent, size, rate, window, packets, is_random) = Default::default();
        let object =
            Object { class, line, node, peer, agent, size, rate, window, packets, is_random };
        self.objects.push(object);
        self.names.extend(name.map(|name| (name.into(), self.objects.len() - 1)));
        self.objects.len() - 1
    }

    fn find(&self, word: &str) -> Parsed<usize> {
        let found = word.strip_prefix('$').and_then(|name| self.names.get(name));
        found.copied().ok_or_else(|| format!("no line above makes {}", shorten(word)))
    }

    fn take(&mut self, time: Option<f64>, words: &[&str], line: usize) -> Parsed<()> {
        match (time, words) {
            (_, ["for" | "foreach" | "while", rest @ ..])
                if rest.iter().any(|it| it.contains('$')) =>
            {
                return Err("a loop is not run, so each flow must be written out".into());
            }
            (None, &["set", name, "new", class, ..]) => _ = self.make(Some(name), class, line),
            (None, &["set", name, _, "create-connection", sender, from, receiver, to, ..]) => {
                let ends = [self.make(Some(name), sender, line), self.make(None, receiver, line)];
                self.objects[ends[0]].node = Some(self.nodes.number(from)?);
                self.objects[ends[1]].node = Some(self.nodes.number(to)?);
                self.objects[ends[0]].peer = Some(ends[1]);
            }
            (None, &["set", name, agent, "attach-source" | "attach-app", class]) => {
                let (agent, source) = (self.find(agent)?, self.make(Some(name), class, line));
                self.objects[source].agent = Some(agent);
            }
            (None, &[_, "attach-agent", node, agent]) => {
                let agent = self.find(agent)?;
                self.objects[agent].node = Some(self.nodes.number(node)?);
            }
            (None, &[source, "attach-agent", agent]) => {
                let (source, agent) = (self.find(source)?, self.find(agent)?);
                self.objects[source].agent = Some(agent);
            }
            (None, &[_, "connect", first, second]) => {
                let (first, second) = (self.find(first)?, self.find(second)?);
                (self.objects[first].peer, self.objects[second].peer) = (Some(second), Some(first));
            }
            (None, &[name, "set", key, value]) if self.find(name).is_ok() => {
                let object = self.find(name)?;
                if !self.objects[object].set(key, value)? {
                    self.skipped.add(line, words);
                }
            }
            (time, &[name, verb @ ("start" | "stop")]) if !name.starts_with("$node") => {
                let (source, time) = (self.find(name)?, time.unwrap_or(0.0));
                self.switches.push(Switch { source, time, is_start: verb == "start", line });
            }
            _ => self.skipped.add(line, words),
        }
        Ok(())
    }

    /// Each time that a source runs, in the order of the sources: its start, and when it stops.
    fn spells(&self) -> Vec<(&Switch, Option<f64>)> {
        let mut switches: Vec<_> = self.switches.iter().collect();
        switches.sort_by(|a, b| a.source.cmp(&b.source).then(a.time.total_cmp(&b.time)));
        let mut spells = Vec::<(&Switch, Option<f64>)>::new();
        for switch in switches {
            let running =
                spells.last_mut().filter(|it| it.0.source == switch.source && it.1.is_none());
            match (running, switch.is_start) {
                (None, true) => spells.push((switch, None)),
                (Some((_, stop)), false) => *stop = Some(switch.time),
                _ => {}
            }
        }
        spells.retain(|(start, stop)| stop.is_none_or(|stop| time(stop) > time(start.time)));
        spells
    }

    /// The keys of the flow that a source makes, but for its times.
    fn flow(&self, source: usize) -> Parsed<Json> {
        let source = &self.objects[source];
        let agent = source.agent.map_or(source, |agent| &self.objects[agent]);
        let class = |it: &Object| {
            it.class.clone().map_err(|name| {
                format!("this starts a flow of the class {name}, but only CBR and FTP are read")
            })
        };
        let mut flow = match (class(source)?, class(agent)?) {
            (Class::Cbr, Class::Udp | Class::Cbr)
                if source.node.is_some() || source.agent.is_some() =>
            {
                let (size, rate) =
                    (source.size.unwrap_or(CBR_SIZE), source.rate.unwrap_or(CBR_RATE));
                let jitter = if source.is_random { CBR_JITTER } else { 0.0 };
                let interval = time((8.0 * size / rate).min(MAX_SECONDS));
                json!({ "size": size, "interval": interval, "jitter": jitter, "packets": source.packets })
            }
            (Class::Ftp, Class::Tcp) => {
                let (size, window) =
                    (agent.size.unwrap_or(TCP_SIZE), agent.window.unwrap_or(TCP_WINDOW));
                json!({ "pattern": "tcp", "size": size, "window": window })
            }
            _ => {
                return Err(
                    "what this starts must be CBR on a UDP agent, or FTP on a TCP agent".into()
                );
            }
        };
        let peer = agent.peer.ok_or("the agent of what this starts is connected to no other")?;
        let [Some(from), Some(to)] = [agent.node, self.objects[peer].node] else {
            return Err("an agent of what this starts is attached to no node".into());
        };
        (flow["from"], flow["to"]) = (from.into(), to.into());
        Ok(flow)
    }

    fn idle_note(&self) -> Option<String> {
        let mut runs = vec![false; self.objects.len()];
        self.spells().iter().for_each(|(start, _)| runs[start.source] = true);
        let sends =
            |it: &Object| it.agent.is_some() || (it.class == Ok(Class::Cbr) && it.peer.is_some());
        let mut idle = self.objects.iter().zip(runs).filter(|(it, runs)| sends(it) && !runs);
        let line = idle.next()?.0.line;
        Some(format!(
            "has sources that never run, {} in all. Line {line} makes one",
            1 + idle.count()
        ))
    }
}

impl Object {
    /// Sets one of ns-2's variables, and returns whether it is one that is understood.
    fn set(&mut self, key: &str, value: &str) -> Parsed<bool> {
        let count = || tcl::number(value, 1.0, u32::MAX.into(), key).map(Some);
        let (is_cbr, is_tcp) = (self.class == Ok(Class::Cbr), self.class == Ok(Class::Tcp));
        match key {
            "packetsize_" if is_cbr || is_tcp => self.size = count()?,
            "window_" if is_tcp => self.window = count()?,
            "maxpkts_" if is_cbr => self.packets = count()?,
            "random_" if is_cbr => self.is_random = !["0", "false"].contains(&value),
            "rate_" if is_cbr => self.rate = Some(scaled(value, 'b', [1e3, 1e6, 1e9], "kmg")?),
            // As in ns-2, this sets the rate, so a later change of size changes the interval.
            "interval_" if is_cbr => {
                let seconds = scaled(value, 's', [1e-3, 1e-6, 1e-9], "mun")?;
                self.rate = Some(8.0 * self.size.unwrap_or(CBR_SIZE) / seconds);
            }
            // These only colour an animation or mark a trace.
            "class_" | "fid_" => {}
            _ => return Ok(false),
        }
        Ok(true)
    }
}

/// A number above 0, which may have one of the `prefixes` and then the `unit`, as `64kb` has.
fn scaled(word: &str, unit: char, factors: [f64; 3], prefixes: &str) -> Parsed<f64> {
    let text = word.strip_suffix("ps").filter(|_| unit == 'b').unwrap_or(word);
    let text = text.strip_suffix(unit).unwrap_or(text);
    let mut prefixed = prefixes.chars().zip(factors);
    let found = prefixed.find_map(|(prefix, factor)| Some((text.strip_suffix(prefix)?, factor)));
    let (number, factor) = found.unwrap_or((text, 1.0));
    let value =
        number.parse::<f64>().ok().map(|it| it * factor).filter(|it| it.is_normal() && *it > 0.0);
    value.ok_or_else(|| "the value must be a number above 0, with or without a unit".into())
}
