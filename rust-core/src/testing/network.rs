//! Wi-Fi nodes and their traffic.

use std::fmt;

use super::wifi_node::{Shared, WifiNode};
use super::{Builder, Fate, Frame, Simulation, Topology, Trip};
use crate::dcf::{Channel, Class, Dcf, PhyEvent};
use crate::medium::{Medium, Rule};
use crate::{Duration, Instant};

/// Wi-Fi nodes that forward packets along shortest paths. Any overlap destroys a frame.
///
/// At one instant, frames end first, then timers fire, and then new frames are sensed. So nodes
/// whose backoffs end together collide.
pub struct Network {
    simulation: Simulation<WifiNode>,
}

impl Network {
    /// Begins to set up a network.
    pub fn builder<'a>(topology: Topology) -> Builder<'a> {
        Builder::new(topology)
    }

    pub(super) fn new(topology: Topology, macs: Vec<Dcf>) -> Self {
        let medium =
            Medium::with_channels(topology, Rule::Collisions, |node| macs[node].config().channels);
        let nodes = macs.into_iter().map(|mac| WifiNode { mac, class: Class::Data });
        Self { simulation: Simulation::new(nodes.collect(), medium, Shared::default()) }
    }

    /// Damages each otherwise intact frame for which `loss(frame, receiving node)` is true.
    pub fn lose(&mut self, loss: impl FnMut(&Frame, usize) -> bool + 'static) {
        self.simulation.shared_mut().loss = Some(Box::new(loss));
    }

    /// Sets the class of the packets that `node` originates from now on.
    pub fn set_class(&mut self, node: usize, class: Class) {
        self.simulation.machines_mut()[node].class = class;
    }

    /// Sends one frame body of `len` bytes. Without a path, `to` is taken for a neighbour.
    pub fn send(&mut self, from: usize, to: usize, len: u32) {
        self.send_along(self.route(from, to), len);
    }

    /// Keeps a packet waiting at `from` for ever.
    pub fn saturate(&mut self, from: usize, to: usize, len: u32) {
        let path = self.route(from, to);
        self.simulation.act(from, |sender, context| {
            sender.originate(context, path.clone(), len, true);
            sender.originate(context, path, len, true);
            sender.drain(context, None);
        });
    }

    /// Sends what [`Self::saturate`] adds from now on along `path`, which is from the same source.
    pub fn reroute(&mut self, path: &[usize]) {
        self.simulation.shared_mut().detour = Some(path.to_vec());
    }

    /// Sends one packet to every neighbour.
    pub fn broadcast(&mut self, from: usize, len: u32) {
        self.send_along(vec![from], len);
    }

    /// Hands a node's MAC a report that did not come from the air.
    pub fn inject(&mut self, node: usize, channel: Channel, event: PhyEvent<'_>) {
        self.simulation.act(node, |it, context| it.report(context, channel, event));
    }

    /// Lets `time` pass.
    pub fn run_for(&mut self, time: Duration) {
        self.simulation.run_for(time);
    }

    /// The time.
    pub fn now(&self) -> Instant {
        self.simulation.now()
    }

    /// When something next happens, unless the network has come to rest.
    pub fn next_event(&self) -> Option<Instant> {
        self.simulation.next_event()
    }

    /// A node's MAC.
    pub fn mac(&mut self, node: usize) -> &mut Dcf {
        &mut self.simulation.machines_mut()[node].mac
    }

    /// Every frame so far, in order of its start.
    pub fn frames(&self) -> &[Frame] {
        &self.simulation.shared().frames
    }

    /// Every packet so far, indexed by its handle.
    pub fn trips(&self) -> &[Trip] {
        &self.simulation.shared().trips
    }

    /// How many packets have been delivered.
    pub fn delivered(&self) -> usize {
        self.trips().iter().filter(|trip| matches!(trip.fate, Some(Fate::Delivered(_)))).count()
    }

    fn route(&self, from: usize, to: usize) -> Vec<usize> {
        self.simulation.medium().topology().path(from, to).unwrap_or_else(|| vec![from, to])
    }

    fn send_along(&mut self, path: Vec<usize>, len: u32) {
        self.simulation.act(path[0], |sender, context| {
            sender.originate(context, path, len, false);
            sender.drain(context, None);
        });
    }
}

impl fmt::Debug for Network {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Network").field("now", &self.now()).finish_non_exhaustive()
    }
}
