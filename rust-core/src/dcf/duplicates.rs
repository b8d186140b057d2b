//! Duplicate detection (10.3.2.11).

use crate::wifi::Address;

/// Transmitters remembered. A retry follows its original within a few seconds, so the one that
/// has been silent the longest is safe to forget.
const CAPACITY: usize = 1024;

/// The last sequence number from each transmitter, most recent first. One filter serves all
/// channels, since a retry may come on another.
#[derive(Debug, Default)]
pub(super) struct DuplicateFilter(Vec<(Address, u16)>);

impl DuplicateFilter {
    /// Records a unicast data frame, and says whether it has been seen before.
    pub(super) fn is_duplicate(&mut self, from: Address, sequence: u16, retry: bool) -> bool {
        let known = self.0.iter().position(|&(address, _)| address == from);
        let last = known.map(|index| self.0.remove(index).1);
        self.0.truncate(CAPACITY - 1);
        self.0.insert(0, (from, sequence));
        retry && last == Some(sequence)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::address;

    #[test]
    fn only_a_retry_of_the_last_frame_from_that_station_is_a_duplicate() {
        let mut filter = DuplicateFilter::default();
        assert!(!filter.is_duplicate(address(0), 7, true));
        assert!(!filter.is_duplicate(address(1), 7, true));
        assert!(filter.is_duplicate(address(0), 7, true));
        assert!(!filter.is_duplicate(address(0), 7, false));
        assert!(!filter.is_duplicate(address(0), 8, true));
    }

    #[test]
    fn the_longest_silent_station_is_forgotten_first() {
        let mut filter = DuplicateFilter::default();
        for node in 0..=CAPACITY {
            filter.is_duplicate(address(node), 7, false);
        }
        assert!(filter.is_duplicate(address(1), 7, true));
        assert!(!filter.is_duplicate(address(0), 7, true));
    }
}
