// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop_study::input`, as released.

use std::fmt::{self, Debug, Display};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use multihop_core::Duration;
use multihop_study::input::{
    Field, MAX_FILE_BYTES, Move, Movements, Node, Origin, Row, Table, Value, read_movements,
    read_points, read_rows, read_text, suggestion, units,
};
use multihop_study::{Error, Result};

use crate::checks::{fields, is, takes};

fn units_unit() {
    fields::<units::Unit>(|it| {
        is::<&'static str>(&raw const it.symbol);
    });
    let _ = |it: units::Unit| implements!(it, Copy + Debug + Send + Sync);
}

fn units_quantity() {
    #[derive(Clone, Copy, PartialEq, PartialOrd)]
    struct Least;
    impl Display for Least {
        fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
            unreachable!()
        }
    }
    impl units::Quantity for Least {
        const NAME: &'static str = panic!();
        const EXAMPLE: &'static str = panic!();
        const UNITS: &'static [units::Unit] = panic!();
        const BARE: bool = panic!();
        fn new(_: f64) -> Option<Self> {
            unreachable!()
        }
    }
    #[derive(Clone, Copy, PartialEq, PartialOrd)]
    struct Most;
    impl Display for Most {
        fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
            unreachable!()
        }
    }
    impl units::Quantity for Most {
        const NAME: &'static str = panic!();
        const EXAMPLE: &'static str = panic!();
        const UNITS: &'static [units::Unit] = panic!();
        const BARE: bool = panic!();
        fn new(_: f64) -> Option<Self> {
            unreachable!()
        }
        fn parse(_: &str) -> Option<f64> {
            unreachable!()
        }
        fn read(_: &str, _: RangeInclusive<Self>) -> std::result::Result<Self, String> {
            unreachable!()
        }
    }
}

fn units_length() {
    let _: fn(f64) -> units::Length = units::Length;
    fields::<units::Length>(|it| {
        is::<f64>(&raw const it.0);
    });
    let _ = |it: units::Length| {
        implements!(
            it,
            Copy + Debug
                + Display
                + PartialEq
                + PartialOrd
                + Send
                + Sync
                + serde::Serialize
                + units::Quantity
        )
    };
}

fn units_bit_rate() {
    let _: fn(f64) -> units::BitRate = units::BitRate;
    fields::<units::BitRate>(|it| {
        is::<f64>(&raw const it.0);
    });
    let _ = |it: units::BitRate| {
        implements!(
            it,
            Copy + Debug
                + Display
                + PartialEq
                + PartialOrd
                + Send
                + Sync
                + serde::Serialize
                + units::Quantity
        )
    };
}

fn units_speed() {
    let _: fn(f64) -> units::Speed = units::Speed;
    fields::<units::Speed>(|it| {
        is::<f64>(&raw const it.0);
    });
    let _ = |it: units::Speed| {
        implements!(
            it,
            Copy + Debug
                + Display
                + PartialEq
                + PartialOrd
                + Send
                + Sync
                + serde::Serialize
                + units::Quantity
        )
    };
}

fn units_power() {
    let _: fn(f64) -> units::Power = units::Power;
    fields::<units::Power>(|it| {
        is::<f64>(&raw const it.0);
    });
    let _ = |it: units::Power| {
        implements!(
            it,
            Copy + Debug
                + Display
                + PartialEq
                + PartialOrd
                + Send
                + Sync
                + serde::Serialize
                + units::Quantity
        )
    };
}

fn units_ratio() {
    let _: fn(f64) -> units::Ratio = units::Ratio;
    fields::<units::Ratio>(|it| {
        is::<f64>(&raw const it.0);
    });
    let _ = |it: units::Ratio| {
        implements!(
            it,
            Copy + Debug
                + Display
                + PartialEq
                + PartialOrd
                + Send
                + Sync
                + serde::Serialize
                + units::Quantity
        )
    };
}

fn units_bytes() {
    let _: fn(f64) -> units::Bytes = units::Bytes;
    fields::<units::Bytes>(|it| {
        is::<f64>(&raw const it.0);
    });
    let _ = |it: units::Bytes| {
        implements!(
            it,
            Copy + Debug
                + Display
                + PartialEq
                + PartialOrd
                + Send
                + Sync
                + serde::Serialize
                + units::Quantity
        )
    };
}

fn units_time() {
    let _: fn(Duration) -> units::Time = units::Time;
    fields::<units::Time>(|it| {
        is::<Duration>(&raw const it.0);
    });
    let _ = |it: units::Time| {
        implements!(
            it,
            Copy + Debug + Display + Ord + Send + Sync + serde::Serialize + units::Quantity
        )
    };
    let _: units::Time = const { units::Time::ZERO };
    const fn micros(micros: u64) -> units::Time {
        units::Time::micros(micros)
    }
    const fn secs(secs: u64) -> units::Time {
        units::Time::secs(secs)
    }
    const fn nanos(this: units::Time) -> u64 {
        units::Time::nanos(this)
    }
}

fn node() {
    fields::<Node>(|it| {
        is::<Value>(&raw const it.value);
        is::<Origin>(&raw const it.origin);
    });
    let _ = |it: Node| implements!(it, Clone + Debug + PartialEq + Send + Sync);
    let _: fn(&Path) -> Result<Node> = Node::read;
    let _: fn(&str, &Path) -> Result<Node> = Node::parse;
    let _: fn(&serde_json::Value, &Origin) -> Node = Node::from_json;
    let _: for<'s> fn(&'s Node, &str) -> Option<&'s Node> = Node::get;
    let _: fn(&mut Node, &str) -> Result<()> = Node::assign;
    let _: fn(&mut Node, &str, Node) -> Result<()> = Node::set;
}

fn origin() {
    let _ = |it: Origin| match it {
        Origin::File(first, second) => takes::<(Arc<Path>, Option<usize>)>((first, second)),
        Origin::Flag => {}
        _ => {}
    };
    let _ = |it: Origin| implements!(it, Clone + Debug + Display + Eq + Send + Sync);
    let _: fn(&Origin, &str) -> PathBuf = Origin::resolve;
    fn error(this: &Origin, message: impl Display) -> Error {
        Origin::error(this, message)
    }
}

fn value() {
    let _ = |it: Value| match it {
        Value::Bool(value) => takes::<bool>(value),
        Value::Integer(value) => takes::<i64>(value),
        Value::Float(value) => takes::<f64>(value),
        Value::Text(value) => takes::<String>(value),
        Value::List(value) => takes::<Vec<Node>>(value),
        Value::Table(value) => takes::<Vec<(String, Node)>>(value),
        _ => {}
    };
    let _ = |it: Value| implements!(it, Clone + Debug + Display + PartialEq + Send + Sync);
}

fn movements() {
    fields::<Movements>(|it| {
        is::<Vec<[f64; 2]>>(&raw const it.starts);
        is::<Vec<Move>>(&raw const it.moves);
    });
    let _ = |it: Movements| implements!(it, Clone + Debug + Default + PartialEq + Send + Sync);
}

fn field<'a>() {
    let _ = |it: Field<'a>| implements!(it, Clone + Debug + Send + Sync);
    let _: fn(&'a Node) -> Field<'a> = Field::root;
    let _: fn(&Field<'a>) -> Option<&'a Node> = Field::node;
    fn error<'a>(this: &Field<'a>, problem: impl Display) -> Error {
        Field::error(this, problem)
    }
    let _: fn(&Field<'a>, &str) -> Error = Field::missing;
    fn must_be<'a>(this: &Field<'a>, wanted: impl Display) -> Error {
        Field::must_be(this, wanted)
    }
    let _: fn(&Field<'a>, &str) -> Field<'a> = Field::within;
    let _: fn(&Field<'a>) -> Result<Option<bool>> = Field::switch;
    let _: fn(&Field<'a>) -> Result<Option<&'a str>> = Field::text;
    let _: fn(&Field<'a>, RangeInclusive<f64>) -> Result<Option<f64>> = Field::number;
    let _: fn(&Field<'a>, RangeInclusive<u32>) -> Result<Option<u32>> = Field::count;
    fn quantity<'a, Q: units::Quantity>(
        this: &Field<'a>,
        range: RangeInclusive<Q>,
    ) -> Result<Option<Q>> {
        Field::quantity(this, range)
    }
    let _: fn(&Field<'a>, &[&'static str]) -> Result<Option<&'static str>> = Field::word;
    let _: fn(&Field<'a>, usize) -> Result<Option<Vec<Field<'a>>>> = Field::list;
    let _: fn(&Field<'a>) -> Result<Vec<(&'a str, Field<'a>)>> = Field::entries;
    let _: fn(&Field<'a>, &[&str]) -> Result<Table<'a>> = Field::table;
}

fn table<'a>() {
    let _ = |it: Table<'a>| implements!(it, Clone + Debug + Send);
    let _: fn(&Table<'a>, &'static str) -> Field<'a> = Table::get;
    fn unused<'a>(this: &Table<'a>, reason: impl Display) -> Vec<String> {
        Table::unused(this, reason)
    }
}

fn row() {
    fields::<Row>(|it| {
        is::<usize>(&raw const it.line);
        is::<Vec<String>>(&raw const it.cells);
    });
    let _ = |it: Row| implements!(it, Clone + Debug + Eq + Send + Sync);
}

fn free_items() {
    let _: fn(Move) -> (u32, f64, f64, f64, f64) = |same| same;
    let _: fn(&Path, u32, f64) -> Result<Movements> = read_movements;
    let _: fn(&Path, usize) -> Result<Vec<[f64; 2]>> = read_points;
    let _: for<'w> fn(&str, &[&'w str]) -> Option<&'w str> = suggestion;
    let _: fn(&Path, &[&str]) -> Result<Option<(Row, Vec<Row>)>> = read_rows;
    let _: u64 = const { MAX_FILE_BYTES };
    let _: fn(&Path) -> Result<String> = read_text;
}
