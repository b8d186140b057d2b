//! The one bridge between `multihop-core` and ns-3.
//!
//! Every call returns before C++ acts on its results, so no `&mut` is live while ns-3 runs and a
//! re-entrant call cannot alias one. Times are nanoseconds, and rates are kb/s.

// cxx generates items that are public only for its own use, and that have no `Debug`.
#![allow(unreachable_pub, missing_debug_implementations)]

mod actions;
mod air;
mod allocations;
mod config;
mod dsr;
mod logger;
mod mac;
mod options;
mod own;
mod path_c;
mod rates;
mod wpan;

use allocations::allocations;
use config::{check_config, protocols, summarize};
use mac::{Mac, category_of, new_mac};
use options::options_of;

#[cxx::bridge(namespace = "ns3::multihop::ffi")]
mod ffi {
    enum LogLevel {
        Error,
        Warn,
        Info,
        Debug,
        Trace,
    }

    enum OptionType {
        Switch,
        Count,
        Number,
        BitRate,
        /// In nanoseconds.
        Time,
        Choice,
    }

    /// An attribute. `initial` is as ns-3 reads it.
    struct OptionInfo {
        attribute: String,
        value_type: OptionType,
        min: f64,
        max: f64,
        initial: String,
        help: String,
    }

    struct ProtocolInfo {
        name: String,
        type_name: String,
        parent_type: String,
        options: Vec<OptionInfo>,
    }

    struct OptionValue {
        name: String,
        value: String,
    }

    /// A path of no hops is no path. An address is ignored at the end where there is none.
    struct PathPosition {
        index: u32,
        hops: u32,
        upstream: [u8; 6],
        downstream: [u8; 6],
    }

    /// See `multihop_core::wifi::Mode`. A frame of `len` bytes lasts for `airtime`.
    #[derive(Default, Clone, Copy)]
    struct Mode {
        id: u16,
        len: u16,
        kbps: u32,
        preamble: u32,
        airtime: u32,
    }

    /// See `multihop_core::wifi::Rate`. Unless it is described, only `mode.kbps` counts.
    #[derive(Default, Clone, Copy)]
    struct Rate {
        is_described: bool,
        mode: Mode,
        response: Mode,
    }

    /// In the order of `multihop_core::dcf::Category`.
    enum Category {
        Background,
        BestEffort,
        Video,
        Voice,
    }

    /// See `multihop_core::dcf::Contention`.
    #[derive(Default, Clone, Copy, PartialEq, Eq)]
    struct Contention {
        aifsn: u32,
        cw_min: u32,
        cw_max: u32,
        queue_limit: u32,
        queue_lifetime: u64,
    }

    /// See `multihop_core::dcf::Plan`.
    struct Plan {
        data_rate: Rate,
        rts_rate: Rate,
        rts: bool,
    }

    /// See `multihop_core::dcf::Signal`.
    struct Signal {
        power_dbm: f64,
        snr: f64,
    }

    /// The MAC's own attributes, and what ns-3's other objects say. See `multihop_core::dcf::Config`.
    struct MacConfig {
        protocol: String,
        options: Vec<OptionValue>,
        address: [u8; 6],
        slot: u64,
        sifs: u64,
        cca_delay: u64,
        channels: u8,
        slowest_ack: u64,
        data_rate: Rate,
        control_rate: Rate,
        broadcast_rate: Rate,
        basic_rates: Vec<u32>,
        rates: Vec<Rate>,
        rts_threshold: u32,
        manager_adapts: bool,
        manager_gives_up: bool,
        /// One, or under QoS one for each category.
        contention: Vec<Contention>,
        path: PathPosition,
    }

    /// What C++ must look up for a MAC, which it can skip for the others.
    struct Needs {
        /// A packet's user priority.
        priority: bool,
        /// A frame's addressee, when it begins.
        addressee: bool,
        /// The last byte of a marked data frame.
        shim: bool,
        /// The short preamble, for the frames that can have it.
        short_preamble: bool,
        /// RTS/CTS before every unicast frame.
        rts: bool,
    }

    /// `setting` is named as an attribute is, and is empty when nothing is wrong.
    #[derive(Default)]
    struct ConfigError {
        setting: String,
        problem: String,
    }

    /// The PHY's reports, apart from an intact frame.
    enum PhyReport {
        Carrier,
        RxStart,
        RxError,
        Retune,
        Sleep,
        Off,
        Wake,
    }

    enum ActionKind {
        /// No action is left. `time` is the next deadline, or the largest value if there is none.
        Wait,
        /// Supply one more random number.
        Draw,
        /// Plan an attempt for `handle`, at `rate` unless that is 0.
        Plan,
        Queued,
        Cleared,
        /// Send `header` at `rate`. `time` is the airtime that Rust expects.
        SendControl,
        /// The same, with the packet `handle` as its body, and then `shim` if the MAC needs one.
        SendData,
        /// Pass the frame up, with `note`.
        Deliver,
        Discard,
        /// The frame arrived on a channel that the station was not listening to.
        Missed,
        Sent,
        Dropped,
        NoCts,
        NoAck,
        /// The backoff counter of `category` was set to `slots`.
        Backoff,
        /// Its contention window is now `slots`.
        Window,
        /// Slots were counted off from `start` to `time`.
        Countdown,
        /// The NAV of `channel` now ends at `time`.
        Nav,
    }

    enum DropReason {
        QueueFull,
        Expired,
        RetryLimit,
        RadioOff,
        TooLong,
    }

    /// See `multihop_core::dcf::Note`.
    #[derive(Default)]
    struct Note {
        present: bool,
        value: u64,
    }

    /// See `multihop_core::dcf::Action`. Fields that a kind does not use are zero.
    struct Action {
        kind: ActionKind,
        reason: DropReason,
        category: Category,
        header: [u8; 26],
        channel: u8,
        shim: u8,
        opens_attempt: bool,
        handle: u32,
        rate: u32,
        /// The mode of that rate, if it was described, and otherwise the largest value.
        mode: u16,
        padding: u32,
        slots: u32,
        note: Note,
        start: u64,
        time: u64,
    }

    /// See `multihop_core::dcf::Stats`.
    struct MacStats {
        busy: u64,
        load: u64,
        access: u64,
        rts_attempts: u64,
        data_attempts: u64,
        duplicates: u64,
        malformed: u64,
    }

    /// See `multihop_core::dcf::Bandwidth`.
    #[derive(Clone, Copy)]
    struct Bandwidth {
        busy: f64,
        idle: f64,
        load: f64,
        access: f64,
        free: f64,
        aef: f64,
        capacity: f64,
        retries: f64,
    }

    /// One of a protocol's totals.
    struct Counter {
        name: String,
        value: u64,
    }

    impl Vec<Counter> {}

    /// What C++ knows of a packet beyond its addressee and length. A `rate` of 0 is the MAC's own.
    struct Hints {
        note: Note,
        user_priority: u8,
        rate: u32,
    }

    extern "Rust" {
        /// How often Rust has asked for memory.
        #[cxx_name = "Allocations"]
        fn allocations() -> u64;
        #[cxx_name = "Protocols"]
        fn protocols() -> Vec<ProtocolInfo>;
        #[cxx_name = "OptionsOf"]
        fn options_of(type_name: &str) -> Vec<OptionInfo>;
        #[cxx_name = "Summarize"]
        fn summarize(config: &MacConfig) -> Result<Vec<OptionValue>>;
        #[cxx_name = "CheckConfig"]
        fn check_config(config: &MacConfig) -> ConfigError;

        #[cxx_name = "CategoryOf"]
        fn category_of(user_priority: u8) -> Category;

        type Mac;
        #[cxx_name = "NewMac"]
        fn new_mac(config: &MacConfig, draws: &[f64], now: u64) -> Result<Box<Mac>>;
        #[cxx_name = "SupplyDraw"]
        fn supply_draw(self: &mut Mac, draw: f64);
        #[cxx_name = "Enqueue"]
        fn enqueue(self: &mut Mac, now: u64, handle: u32, to: &[u8; 6], len: u32, hints: Hints);
        #[cxx_name = "SetDataRate"]
        fn set_data_rate(self: &mut Mac, rate: &Rate);
        /// In kb/s.
        #[cxx_name = "DataRate"]
        fn data_rate(self: &Mac) -> u32;
        #[cxx_name = "SetContention"]
        fn set_contention(self: &mut Mac, category: Category, to: &Contention) -> ConfigError;
        #[cxx_name = "Follow"]
        fn follow(self: &mut Mac, plan: &Plan);
        #[cxx_name = "GiveUp"]
        fn give_up(self: &mut Mac, now: u64, handle: u32);
        #[cxx_name = "HandlePhy"]
        fn handle_phy(self: &mut Mac, now: u64, channel: u8, report: PhyReport, duration: u64);
        #[cxx_name = "HandleAddressee"]
        fn handle_addressee(self: &mut Mac, now: u64, channel: u8, address: &[u8; 6]);
        #[cxx_name = "HandleFrame"]
        fn handle_frame(
            self: &mut Mac,
            now: u64,
            channel: u8,
            header: &[u8],
            rate: &Rate,
            signal: Signal,
        );
        #[cxx_name = "HandleTimeout"]
        fn handle_timeout(self: &mut Mac, now: u64);
        #[cxx_name = "Poll"]
        fn poll(self: &mut Mac) -> Action;
        #[cxx_name = "GetNeeds"]
        fn needs(self: &Mac) -> Needs;
        /// Ends a window of measurement, and begins the next.
        #[cxx_name = "TakeBandwidth"]
        fn take_bandwidth(
            self: &mut Mac,
            now: u64,
            elapsed_access: bool,
            keep_last: bool,
        ) -> Bandwidth;
        #[cxx_name = "IsQueueFull"]
        fn is_queue_full(self: &Mac, category: Category) -> bool;
        #[cxx_name = "Stats"]
        fn stats(self: &mut Mac, now: u64) -> MacStats;
    }

    unsafe extern "C++" {
        include!("multihop-bridge/src/log.h");

        #[cxx_name = "LogEnabled"]
        fn log_enabled(level: LogLevel) -> bool;

        #[cxx_name = "LogWrite"]
        fn log_write(level: LogLevel, text: &str);
    }
}
