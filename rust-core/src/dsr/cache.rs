// SPDX-License-Identifier: GPL-2.0-or-later

//! The path cache, with the order and the eviction of the AEF thesis (its section 4.2.3).

use std::collections::BTreeMap;
use std::net::Ipv4Addr;

use super::cost::{Cost, Rank};
use super::extras::Measured;
use crate::{Duration, Instant};

/// The most incidental routes to one destination.
const MAX_INCIDENTAL: usize = 3;

/// How a route was learned, from the weakest evidence to the strongest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
    /// It is a request's way back.
    Request,
    /// It was overheard, or is the beginning of a data packet's route.
    Hearsay,
    /// It leads to an end of a data packet's route.
    Data,
    /// It is the beginning of a reply's route.
    ReplyPrefix,
    Reply,
}

impl Origin {
    pub(super) fn of_prefix(self) -> Self {
        match self {
            Self::Request => Self::Request,
            Self::Hearsay | Self::Data => Self::Hearsay,
            Self::ReplyPrefix | Self::Reply => Self::ReplyPrefix,
        }
    }

    /// Whether it came by the way, and no search for its destination has found it.
    pub(super) fn is_incidental(self) -> bool {
        !matches!(self, Self::Data | Self::Reply)
    }
}

#[derive(Debug, Clone)]
pub(super) struct Route {
    /// The nodes after this one.
    pub(super) hops: Vec<Ipv4Addr>,
    pub(super) cost: Cost,
    pub(super) origin: Origin,
    pub(super) rank: Rank,
    pub(super) expiry: Instant,
    pub(super) used: Instant,
}

impl Route {
    /// Whether news of the same route replaces this. Requests and replies are fresh evidence. Data
    /// is not, or an old route would stay for as long as it is used.
    pub(super) fn gives_way_to(&self, origin: Origin, measured: Measured) -> bool {
        let is_fresh = !matches!(origin, Origin::Data | Origin::Hearsay);
        origin > self.origin
            || (origin == self.origin && is_fresh && measured >= self.cost.measured)
    }
}

#[derive(Debug)]
pub(super) struct Cache {
    /// By destination, the best first. A list loses its expired routes when it is looked at.
    routes: BTreeMap<Ipv4Addr, Vec<Route>>,
    len: usize,
    capacity: usize,
    now: Instant,
    /// How often all the lists are looked at.
    sweep_period: Duration,
    next_sweep: Instant,
}

impl Cache {
    pub(super) fn new(capacity: usize, lifetime: Duration) -> Self {
        Self {
            routes: BTreeMap::new(),
            len: 0,
            capacity,
            now: Instant::ZERO,
            sweep_period: Duration::from_nanos(lifetime.as_nanos() / 4),
            next_sweep: Instant::ZERO,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn advance(&mut self, now: Instant) {
        self.now = now;
        if self.next_sweep <= now {
            self.sweep();
        }
    }

    /// Each route to `destination`, the best first.
    pub(super) fn routes(&mut self, destination: Ipv4Addr) -> &mut [Route] {
        let Some(list) = self.routes.get_mut(&destination) else { return &mut [] };
        self.len -= list.len();
        list.retain(|route| route.expiry > self.now);
        self.len += list.len();
        list
    }

    /// The best route that `suits`, which then counts as used.
    pub(super) fn choose(
        &mut self,
        destination: Ipv4Addr,
        suits: impl Fn(&Route) -> bool,
    ) -> Option<&Route> {
        let now = self.now;
        let route = self.routes(destination).iter_mut().find(|it| suits(it))?;
        route.used = now;
        Some(route)
    }

    /// Whether a further incidental route is worth keeping. It may push out a worse one of its
    /// kind, but all of them together take at most half of the cache.
    pub(super) fn admit_incidental(&mut self, destination: Ipv4Addr, rank: Rank) -> bool {
        let routes = self.routes(destination).iter().enumerate();
        match routes.filter(|(_, it)| it.origin.is_incidental()).nth(MAX_INCIDENTAL - 1) {
            Some((_, worst)) if worst.rank.cmp(&rank).is_le() => false,
            Some((place, _)) => {
                self.remove(destination, place);
                true
            }
            None => self.len < self.capacity / 2,
        }
    }

    /// Adds a route, in place of any by the same nodes.
    pub(super) fn insert(&mut self, destination: Ipv4Addr, route: Route) {
        match self.routes(destination).iter().position(|known| known.hops == route.hops) {
            Some(known) => self.remove(destination, known),
            None if self.len == self.capacity => self.make_room(destination),
            None => {}
        }
        let list = self.routes.entry(destination).or_default();
        let place = list.partition_point(|other| other.rank.cmp(&route.rank).is_lt());
        list.insert(place, route);
        self.len += 1;
    }

    /// Forgets each route over the link between `a` and `b`. 802.11 needs it both ways.
    pub(super) fn remove_link(&mut self, own: Ipv4Addr, a: Ipv4Addr, b: Ipv4Addr) {
        self.retain(|route| {
            let starts = [own].into_iter().chain(route.hops.iter().copied());
            starts.zip(&route.hops).all(|(from, &to)| (from, to) != (a, b) && (from, to) != (b, a))
        });
    }

    pub(super) fn retain(&mut self, keep: impl Fn(&Route) -> bool) {
        self.len = 0;
        self.routes.retain(|_, list| {
            list.retain(&keep);
            self.len += list.len();
            !list.is_empty()
        });
    }

    fn sweep(&mut self) {
        let now = self.now;
        self.retain(|route| route.expiry > now);
        self.next_sweep = now + self.sweep_period;
    }

    fn remove(&mut self, destination: Ipv4Addr, place: usize) {
        self.routes.get_mut(&destination).expect("the route was just found").remove(place);
        self.len -= 1;
    }

    /// Makes room for a route to `destination`. Its own worst goes if it has several, or else the
    /// worst of any that has. With none of those, the least recently used goes.
    fn make_room(&mut self, destination: Ipv4Addr) {
        self.sweep();
        if self.len < self.capacity {
            return;
        }
        let among = |wanted: &dyn Fn(Ipv4Addr, usize) -> bool, by_value: bool| {
            let lists = self.routes.iter().filter(|(to, list)| wanted(**to, list.len()));
            let routes =
                lists.flat_map(|(to, list)| list.iter().enumerate().map(move |it| (*to, it)));
            let worst = routes.max_by(|(_, (_, a)), (_, (_, b))| {
                let value =
                    if by_value { a.rank.cmp_value(&b.rank) } else { std::cmp::Ordering::Equal };
                value.then(b.used.cmp(&a.used))
            });
            worst.map(|(to, (place, _))| (to, place))
        };
        let victim = among(&|to, routes| to == destination && routes > 1, true)
            .or_else(|| among(&|_, routes| routes > 1, true))
            .or_else(|| among(&|_, _| true, false));
        if let Some((to, place)) = victim {
            self.remove(to, place);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Settings, cost::Costs, metric};
    use super::*;

    /// Routes as a destination, the one relay, and its AEF. They are a second apart.
    fn cache(capacity: usize, routes: &[(u8, u8, f32)]) -> Cache {
        let costs = Costs::new(metric::build(&Settings::parse(&[("metric", "aef")]).unwrap()));
        let mut cache = Cache::new(capacity, Duration::from_secs(10));
        for (&(to, relay, aef), second) in routes.iter().zip(0..) {
            let used = Instant::ZERO + Duration::from_secs(second);
            let cost = Cost { values: vec![[aef, 0.0]], ..Cost::default() };
            let (hops, rank) = (vec![node(relay), node(to)], costs.rank(&cost, 2));
            let (origin, expiry) = (Origin::Reply, used + Duration::from_secs(10));
            cache.insert(node(to), Route { hops, cost, origin, rank, expiry, used });
        }
        cache
    }

    fn node(number: u8) -> Ipv4Addr {
        Ipv4Addr::new(10, 0, 0, number)
    }

    fn relays(cache: &Cache) -> Vec<u8> {
        cache.routes.values().flatten().map(|route| route.hops[0].octets()[3]).collect()
    }

    #[test]
    fn the_best_comes_first_and_of_equals_the_newer() {
        let routes = [(1, 10, 0.5), (1, 11, 0.7), (1, 12, 0.5), (1, 13, 0.6), (1, 11, 0.1)];
        assert_eq!(relays(&cache(9, &routes)), [13, 12, 10, 11]);
    }

    #[test]
    fn a_destination_with_several_routes_gives_up_its_own_worst_and_of_equals_the_oldest() {
        let routes =
            [(1, 10, 0.5), (1, 11, 0.5), (1, 12, 0.9), (2, 20, 0.1), (2, 21, 0.2), (1, 13, 0.3)];
        assert_eq!(relays(&cache(5, &routes)), [12, 11, 13, 21, 20]);
    }

    #[test]
    fn otherwise_the_worst_of_any_such_destination_goes() {
        let full = [(1, 10, 0.1), (2, 20, 0.9), (2, 21, 0.4), (3, 30, 0.6), (3, 31, 0.5)];
        assert_eq!(relays(&cache(5, &[&full[..], &[(4, 40, 0.2)]].concat())), [10, 20, 30, 31, 40]);
        assert_eq!(relays(&cache(5, &[&full[..], &[(1, 11, 0.2)]].concat())), [11, 10, 20, 30, 31]);
    }

    #[test]
    fn with_one_route_each_the_least_recently_used_goes() {
        let mut cache = cache(2, &[(1, 10, 0.1), (2, 20, 0.9)]);
        cache.advance(Instant::ZERO + Duration::from_secs(5));
        let used = cache.choose(node(1), |_| true).unwrap().clone();
        cache.insert(node(3), Route { hops: vec![node(30), node(3)], ..used });
        assert_eq!(relays(&cache), [10, 30]);
    }
}
