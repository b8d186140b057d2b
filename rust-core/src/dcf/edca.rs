// SPDX-License-Identifier: GPL-2.0-or-later

//! EDCA's four access categories, by which a QoS station contends (10.22.2).

use crate::Duration;

/// A kind of traffic, which has a queue and a backoff of its own. The last is favoured the most.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Category {
    /// AC_BK.
    Background,
    /// AC_BE.
    BestEffort,
    /// AC_VI.
    Video,
    /// AC_VO.
    Voice,
}

impl Category {
    /// Every category, in that order.
    pub const ALL: [Self; 4] = [Self::Background, Self::BestEffort, Self::Video, Self::Voice];

    /// The category of an 802.1D user priority (Table 10-1).
    pub fn of_user_priority(priority: u8) -> Self {
        match priority {
            1 | 2 => Self::Background,
            4 | 5 => Self::Video,
            6 | 7 => Self::Voice,
            _ => Self::BestEffort,
        }
    }
}

/// The settings of one queue, and of its backoff.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Contention {
    /// The slots after SIFS for which the medium must be idle. Two make a DIFS.
    pub aifsn: u32,
    /// The contention window before any failure.
    pub cw_min: u32,
    /// The largest contention window.
    pub cw_max: u32,
    /// The packets that the queue holds, counting the one being sent.
    pub queue_limit: u32,
    /// How long a packet may wait in it.
    pub queue_lifetime: Option<Duration>,
}

/// The settings of the categories other than best effort, which has the station's own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Edca {
    /// Those of background traffic.
    pub background: Contention,
    /// Those of video.
    pub video: Contention,
    /// Those of voice.
    pub voice: Contention,
}

impl Edca {
    /// The AIFSN of best effort in the standard's defaults.
    pub const BEST_EFFORT_AIFSN: u32 = 3;

    /// The standard's defaults beside `best_effort` (Table 9-137).
    pub fn beside(best_effort: Contention) -> Self {
        let part = |share: u32| ((best_effort.cw_min + 1) / share).saturating_sub(1);
        Self {
            background: Contention { aifsn: 7, ..best_effort },
            video: Contention { aifsn: 2, cw_min: part(2), cw_max: part(1), ..best_effort },
            voice: Contention { aifsn: 2, cw_min: part(4), cw_max: part(2), ..best_effort },
        }
    }
}
