//! The thesis's arithmetic: airtimes, limits on throughput, and the rates that a pipeline bears.
//!
//! Times are in microseconds and rates in Mb/s, so a rate is also bits per microsecond.

use crate::wifi::{Airtime, Rate, Standard, wire};

/// 144 bits of preamble and 48 of header, at 1 Mb/s.
const THESIS_PREAMBLE: f64 = 144.0 + 48.0;

/// One hop's settings.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The PHY, which sets the slot and the rates that there are.
    pub standard: Standard,
    /// How airtime is reckoned. The thesis puts 54 bytes around a payload, and ns-3 64.
    pub airtime: Airtime,
    /// The rate of RTS, CTS and ACK.
    pub basic_rate: f64,
    /// Bytes of payload in a packet.
    pub payload: u32,
    /// The smallest contention window.
    pub cw_min: u32,
}

/// How far apart the nodes that send together are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reuse {
    /// Three hops: only neighbours interfere.
    Narrow,
    /// Four hops: nodes two hops apart interfere too.
    Wide,
}

impl Reuse {
    /// The rounds from one packet to the next on a path of `hops`.
    pub fn rounds(self, hops: u32) -> f64 {
        hops.min(if self == Self::Narrow { 3 } else { 4 }).into()
    }
}

impl Link {
    /// The thesis's parameters (Tables 2.1 and 2.2), or the standard's, with 1500 bytes.
    pub fn new(standard: Standard, airtime: Airtime) -> Self {
        let (basic_rate, cw_min) = match (standard, airtime) {
            (Standard::B, _) => (2.0, 31),
            (Standard::G, Airtime::Standard) => (6.0, standard.cw_min()),
            (Standard::G, _) => (f64::from(Airtime::THESIS_BASIC_KBPS) / 1e3, 31),
        };
        Self { standard, airtime, basic_rate, payload: 1500, cw_min }
    }

    /// The data rates that the thesis uses on this PHY, fastest first.
    pub fn rates(&self) -> Vec<f64> {
        let own = Rate::all().filter(|rate| rate.is_ofdm() == (self.standard == Standard::G));
        let mut rates: Vec<_> = own.map(|rate| f64::from(rate.kbps()) / 1e3).collect();
        rates.reverse();
        rates
    }

    /// The slot.
    pub fn slot(&self) -> f64 {
        self.standard.timing().slot.ceil_micros() as f64
    }

    /// SIFS.
    pub fn sifs(&self) -> f64 {
        self.standard.timing().sifs.ceil_micros() as f64
    }

    /// DIFS (Eq. 2.1).
    pub fn difs(&self) -> f64 {
        self.standard.timing().difs().ceil_micros() as f64
    }

    /// EIFS (Eq. 2.2).
    pub fn eifs(&self) -> f64 {
        self.standard.timing().eifs().ceil_micros() as f64
    }

    /// The PHY preamble and header.
    pub fn preamble(&self) -> f64 {
        match (self.airtime, self.standard) {
            (Airtime::Standard, Standard::G) => {
                self.standard.timing().preamble(Rate::OFDM_6).ceil_micros() as f64
            }
            _ => THESIS_PREAMBLE,
        }
    }

    /// The airtime of `bytes` at `rate`.
    pub fn frame(&self, bytes: u32, rate: f64) -> f64 {
        match (self.airtime, Rate::from_kbps((rate * 1e3) as u32)) {
            (Airtime::Standard, Some(rate)) => {
                self.standard.timing().airtime(bytes, rate).ceil_micros() as f64
            }
            _ => THESIS_PREAMBLE + f64::from(8 * bytes) / rate,
        }
    }

    /// The airtime of an RTS.
    pub fn rts(&self) -> f64 {
        self.frame(wire::RTS_LEN, self.basic_rate)
    }

    /// The airtime of a CTS, ACK, S_CTS or S_ACK.
    pub fn response(&self) -> f64 {
        self.frame(wire::ACK_LEN, self.basic_rate)
    }

    /// Bytes in a data frame.
    pub fn data_bytes(&self) -> u32 {
        self.payload + if self.airtime == Airtime::Standard { 64 } else { 54 }
    }

    /// The airtime of a data frame.
    pub fn data(&self, rate: f64) -> f64 {
        self.frame(self.data_bytes(), rate)
    }

    /// The four frames of an exchange, without the gaps.
    pub fn frames(&self, rate: f64) -> f64 {
        self.rts() + 2.0 * self.response() + self.data(rate)
    }

    /// A round: one exchange with its three SIFS and its DIFS (Eq. 3.12).
    pub fn round(&self, rate: f64) -> f64 {
        self.frames(rate) + 3.0 * self.sifs() + self.difs()
    }

    /// The mean of the smaller of two backoffs, as Eq. 3.10 approximates it.
    pub fn contested_backoff(&self) -> f64 {
        f64::from(self.cw_min) * self.slot() / 3.0
    }

    /// The payload's bits.
    pub fn bits(&self) -> f64 {
        f64::from(8 * self.payload)
    }

    /// How much later than N3 the source starts under wide interference, since EIFS allows for an
    /// ACK at 1 Mb/s.
    pub fn eifs_lag(&self) -> f64 {
        self.eifs() - self.sifs() - self.response() - self.difs()
    }

    /// The throughput of a pipeline that never fails, with `backoff` before each exchange.
    pub fn ideal(&self, rate: f64, hops: u32, reuse: Reuse, backoff: f64) -> f64 {
        let lag = if reuse == Reuse::Wide && hops >= 3 { self.eifs_lag() } else { 0.0 };
        self.bits() / (reuse.rounds(hops) * (self.round(rate) + backoff) + lag)
    }

    /// By how much N3's data frame may outlast N0's before it meets N1's RTS (Eq. 4.1).
    pub fn slack(&self) -> f64 {
        self.sifs() + self.response() + self.difs()
    }

    /// The lowest rate at N3 that satisfies Eq. 4.1, if rates were continuous.
    pub fn threshold(&self, source_rate: f64) -> f64 {
        let bits = f64::from(8 * self.data_bytes());
        bits / (bits / source_rate + self.slack())
    }

    /// Whether N3 at `rate` satisfies Eq. 4.1.
    pub fn tolerates(&self, source_rate: f64, rate: f64) -> bool {
        self.data(source_rate) + self.slack() >= self.data(rate)
    }

    /// The lowest of [`Self::rates`] that does.
    pub fn lowest_usable(&self, source_rate: f64) -> f64 {
        let usable = self.rates().into_iter().filter(|&rate| self.tolerates(source_rate, rate));
        usable.fold(source_rate, f64::min)
    }

    /// The chance that two rates drawn from `rates` do.
    pub fn tolerated_share(&self, rates: &[f64]) -> f64 {
        let pairs = rates.iter().flat_map(|&source| rates.iter().map(move |&rate| (source, rate)));
        pairs.filter(|&(source, rate)| self.tolerates(source, rate)).count() as f64
            / rates.len().pow(2) as f64
    }

    /// The mean time per packet that the slowest consecutive hops allow, when each of `hops` draws
    /// its rate from `rates`: the expectation of the largest sum of rounds in a window of `reuse`.
    ///
    /// The work grows with the fourth power of the number of rates, times the distinct sums.
    pub fn bottleneck(&self, rates: &[f64], hops: u32, reuse: Reuse) -> f64 {
        let window = reuse.rounds(hops) as u32;
        let count = rates.len();
        // A window is a number whose digits are its hops' rates, the newest hop last.
        let sum = |code: usize| -> f64 {
            (0..window).map(|digit| self.round(rates[code / count.pow(digit) % count])).sum()
        };
        let sums: Vec<_> = (0..count.pow(window)).map(sum).collect();
        let states = count.pow(window - 1);
        let chance_within = |limit: f64| {
            let mut chances = vec![1.0 / states as f64; states];
            for _ in window..=hops {
                let mut next = vec![0.0; states];
                for code in (0..sums.len()).filter(|&code| sums[code] <= limit + 1e-6) {
                    next[code % states] += chances[code / count] / count as f64;
                }
                chances = next;
            }
            chances.iter().sum::<f64>()
        };
        let mut limits = sums.clone();
        limits.sort_by(f64::total_cmp);
        limits.dedup_by(|a, b| *a - *b < 1e-6);
        let add = |(mean, below), limit: f64| {
            let within = chance_within(limit);
            (mean + limit * (within - below), within)
        };
        limits.into_iter().fold((0.0, 0.0), add).0
    }

    /// The busy times from which S_ACK infers its cases (a), (b) and (c), in section 4.2.1.
    pub fn s_ack_thresholds(&self) -> [f64; 3] {
        let fastest = self.data(self.rates()[0]);
        let ack_to_rts = self.response() + self.difs() + self.rts();
        [self.response() + fastest + 2.0 * self.sifs() + ack_to_rts, ack_to_rts, fastest]
    }

    /// The chance that a data frame has an error, at this chance for each bit.
    pub fn packet_error_rate(&self, bit_error_rate: f64) -> f64 {
        1.0 - (1.0 - bit_error_rate).powf(f64::from(8 * self.data_bytes()))
    }
}
