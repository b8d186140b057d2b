// SPDX-License-Identifier: GPL-2.0-or-later

//! The path cache, with the order and the eviction of the AEF thesis (its section 4.2.3).

use std::collections::BTreeMap;
use std::net::Ipv4Addr;

use super::cost::{Cost, Rank};
use crate::{Duration, Instant};

#[derive(Debug, Clone)]
pub(super) struct Route {
    /// The nodes after this one.
    pub(super) hops: Vec<Ipv4Addr>,
    pub(super) cost: Cost,
    /// Whether a reply brought it, and not a data packet.
    pub(super) from_reply: bool,
    rank: Rank,
    expiry: Instant,
    used: Instant,
}

#[derive(Debug)]
pub(super) struct Cache {
    /// By destination, the best first. No list is empty.
    routes: BTreeMap<Ipv4Addr, Vec<Route>>,
    len: usize,
    capacity: usize,
    lifetime: Duration,
    /// No route expires before this.
    next_expiry: Option<Instant>,
}

impl Cache {
    pub(super) fn new(capacity: usize, lifetime: Duration) -> Self {
        Self { routes: BTreeMap::new(), len: 0, capacity, lifetime, next_expiry: None }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn expire(&mut self, now: Instant) {
        if self.next_expiry.is_some_and(|expiry| expiry <= now) {
            self.retain(|route| route.expiry > now);
            self.next_expiry = self.routes.values().flatten().map(|route| route.expiry).min();
        }
    }

    /// Each route to `destination`, the best first.
    pub(super) fn routes(&self, destination: Ipv4Addr) -> &[Route] {
        self.routes.get(&destination).map_or(&[], Vec::as_slice)
    }

    /// The best route that `suits`, which then counts as used.
    pub(super) fn choose(
        &mut self,
        now: Instant,
        destination: Ipv4Addr,
        suits: impl Fn(&Route) -> bool,
    ) -> Option<&Route> {
        let route = self.routes.get_mut(&destination)?.iter_mut().find(|it| suits(it))?;
        route.used = now;
        Some(route)
    }

    /// Adds a route, in place of any by the same nodes.
    pub(super) fn insert(
        &mut self,
        now: Instant,
        destination: Ipv4Addr,
        hops: Vec<Ipv4Addr>,
        cost: Cost,
        rank: Rank,
        from_reply: bool,
    ) {
        match self.routes(destination).iter().position(|route| route.hops == hops) {
            Some(known) => self.remove(destination, known),
            None if self.len == self.capacity => self.evict(destination),
            None => {}
        }
        let expiry = now + self.lifetime;
        let list = self.routes.entry(destination).or_default();
        let place = list.partition_point(|route| route.rank.cmp(&rank).is_lt());
        list.insert(place, Route { hops, cost, from_reply, rank, expiry, used: now });
        self.len += 1;
        self.next_expiry.get_or_insert(expiry);
    }

    /// Forgets each route over the link between `a` and `b`. 802.11 needs it both ways.
    pub(super) fn remove_link(&mut self, own: Ipv4Addr, a: Ipv4Addr, b: Ipv4Addr) {
        self.retain(|route| {
            let starts = [own].into_iter().chain(route.hops.iter().copied());
            starts.zip(&route.hops).all(|(from, &to)| (from, to) != (a, b) && (from, to) != (b, a))
        });
    }

    fn retain(&mut self, keep: impl Fn(&Route) -> bool) {
        self.routes.values_mut().for_each(|list| list.retain(&keep));
        self.routes.retain(|_, list| !list.is_empty());
        self.len = self.routes.values().map(Vec::len).sum();
    }

    fn remove(&mut self, destination: Ipv4Addr, place: usize) {
        let list = self.routes.get_mut(&destination).expect("the route was just found");
        list.remove(place);
        self.len -= 1;
        if list.is_empty() {
            self.routes.remove(&destination);
        }
    }

    /// Makes room for a route to `destination`. Its own worst goes if it has several, or else the
    /// worst of any that has. With none of those, the least recently used goes.
    fn evict(&mut self, destination: Ipv4Addr) {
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
            let (now, cost) = (Instant::ZERO + Duration::from_secs(second), vec![[aef, 0.0]]);
            let rank = costs.rank(&cost, 2);
            cache.insert(now, node(to), vec![node(relay), node(to)], cost, rank, true);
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
        let later = Instant::ZERO + Duration::from_secs(5);
        let Route { cost, rank, .. } = cache.choose(later, node(1), |_| true).unwrap().clone();
        cache.insert(later, node(3), vec![node(30), node(3)], cost, rank, true);
        assert_eq!(relays(&cache), [10, 30]);
    }
}
