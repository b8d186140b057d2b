// SPDX-License-Identifier: GPL-2.0-or-later

//! Files of positions, ids, heights, degrees and rectangles.

mod common;

use common::*;
use multihop_study::Result;
use multihop_study::input::{Coordinates, Positions, read_positions};
use multihop_study::scenario::{Checked, Endpoint};

fn read(text: &str) -> Result<Positions> {
    with_file(text, |path| read_positions(path, 5, None))
}

fn with_nodes(text: &str, changes: &[&str]) -> Result<Checked> {
    with_file(text, |path| {
        let topology = format!("topology={{kind='points', file={path:?}}}");
        check_text(CHAIN, &[&[&*topology], changes].concat())
    })
}

fn hops(checked: &Checked) -> usize {
    checked.network.connections[0].path.len() - 1
}

#[test]
fn positions_read_the_same_however_they_are_saved() {
    for text in [
        "0,0\n100.5,-20\n",
        "x,y\n0,0\n100.5,-20",
        "\u{feff}Site survey, 2026\r\n\r\nNode,Y,X\r\na,0,0\r\n,,\r\nb,-20,100.5\r\n",
        "sep=;\nX (m);Y (m);\n0;0;\n100,5;-20;\n",
        "Survey 3 of 4\n0\t0\n# the far one\n100.5\t-20\n",
        "\"x\", \"y\"\n\"0\", \"0\"\n\"100.5\", \"-20\"\n",
        "id,x,y\n,km,km\n0,0,0\n1,0.1005,-0.02\nTotal,0.1005,-0.02\n",
        "0 0\n100.5   -20\n",
        "x_km,y_km,z\n0,0,0\n0.1005,-0.02,0\n",
        "moteid x_location y_location\n1 0 0\n2 100.5 -20\n",
        "PosY,PosX,max\n0,0,7\n-20,100.5,7\n",
        "pos_x,x,y\n7,0,0\n7,100.5,-20\n",
        "Northing [cm];Easting [cm]\n0;0\n-2000;10050\n",
        "The x and y of each node\nx y\n0 0\n100.5 -20\n",
        "# y x z\n0 0 0\n-20 100.5 0\n",
        "a 0 0\nb 100.5 -20\n",
        "1,0,0,0\n2,100.5,-20,0\n",
    ] {
        let points = read(text).map(|it| it.points);
        assert_eq!(points, Ok(vec![[0.0; 3], [100.5, -20.0, 0.0]]), "{text}");
    }
}

#[test]
fn the_other_numbers_of_a_file_say_what_its_marks_mean() {
    for (x, y, wanted) in [
        ("1,250.5", "0", 1250.5),
        ("1.250,5", "0", 1250.5),
        ("1 250,5", "0", 1250.5),
        ("-1'250", "0", -1250.0),
        ("1,250,000", "0", 1.25e6),
        ("1,250", "80.5", 1250.0),
        ("1,250", "80,5", 1.25),
        ("1.250", "80,5", 1250.0),
        ("1.250", "0", 1.25),
        ("0,250", "0", 0.25),
    ] {
        assert_eq!(read(&format!("x;y\n0;0\n{x};{y}\n")).unwrap().points[1][0], wanted, "{x} {y}");
    }
}

#[test]
fn doubtful_positions_are_refused() {
    assert_refused(read("x,y\n0,0\n\n1o0,0\n"), &["line 4", "x must be a number", "1o0"]);
    assert_refused(read("o,0\n1,1\n2,2\n"), &["line 1", "x must be a number"]);
    assert_refused(read("x;y\n0;0\n1,250;0\n"), &["line 3", "could be 1250 or 1.250"]);
    assert_refused(read("x;y\n0;0\n1,25,0;0\n"), &["line 3", "x must be a number"]);
    assert_refused(read("x,y\n0,0\n100,5,0\n"), &["line 3", "3 values"]);
    assert_refused(read("x,y\n0,0\n100\n"), &["line 3", "y must be"]);
    assert_refused(read("0,0,0\n100,0,5\n"), &["heading with columns x and y"]);
    assert_refused(read(&"1,1\n".repeat(6)), &["6 positions; give from 2 to 5"]);
    assert_refused(read("lat,lon\n139.7,35.7\n139.7,35.8\n"), &["node 0", "not on Earth"]);
    assert_refused(read("lat,lon\n48,11\n0,0\n48.1,11\n"), &["node 1", "500 km"]);
    let as_metres = |path: &_| read_positions(path, 5, Some(Coordinates::Metres));
    assert_refused(with_file("lat,lon\n48,11\n48.1,11\n", as_metres), &["contradict"]);
}

#[test]
fn ordinary_files_give_their_hops() {
    for (name, wanted) in
        [("degrees-heading", 3), ("id-x-y", 2), ("long-headings", 2), ("same-height", 2)]
    {
        let checked = case(name, &[]).unwrap();
        assert_eq!((hops(&checked), checked.network.positions.len()), (wanted, wanted + 1));
        assert_eq!(checked.notes.len(), usize::from(name == "id-x-y"), "{:?}", checked.notes);
        assert_reads_back(&checked);
    }
}

#[test]
fn degrees_are_as_long_as_on_the_ellipsoid() {
    // On WGS 84 a degree of latitude is 110,574 m at the equator and 111,412 m at 60 degrees, and
    // one of longitude is 111,320 m and 55,800 m.
    for (text, wanted) in [
        ("lat,lon\n0,30\n0.01,30", [0.0, 1105.74]),
        ("Longitude;Latitude\n30,000;60,000\n30,000;60,010", [0.0, 1114.12]),
        ("lat,lng\n-60,-70\n-60,-69.99", [558.0, 0.0]),
        ("lat,lon\n0,179.995\n0,-179.995", [1113.2, 0.0]),
        ("lat;lon\n60°N;70°0'36\"W\n60 N;70 W", [558.0, 0.0]),
        ("x (deg),y (deg)\n139,60\n139.01,60", [558.0, 0.0]),
    ] {
        let Positions { points, notes, .. } = read(text).unwrap();
        let is_near = |axis: usize| (points[1][axis] - points[0][axis] - wanted[axis]).abs() < 0.06;
        assert!(is_near(0) && is_near(1) && notes.is_empty(), "{text}: {points:?} {notes:?}");
    }
}

#[test]
fn bare_coordinates_that_look_like_degrees_get_a_note() {
    assert_noted(&case("degrees-xy", &[]).unwrap().notes, &["topology.file", "look like degrees"]);
    assert_eq!(case("degrees-xy", &["topology.coordinates=metres"]).unwrap().notes, [""; 0]);
    let degrees = case("degrees-xy", &["topology.coordinates=degrees"]).unwrap();
    assert_eq!((hops(&degrees), degrees.network.distance(0, 1).round()), (3, 111.0));
    assert_noted(&degrees.notes, &["x as the latitude"]);

    let listed = "topology={kind='points', points=[[48.2, 11.5], [48.201, 11.5]]}";
    assert_noted(&chain(&[listed]).notes, &["topology.points", "look like degrees"]);
    assert_eq!(
        chain(&[listed, "topology.coordinates=degrees"]).network.distance(0, 1).round(),
        111.0
    );
    for metres in ["0,0\n0.5,0", "100,20\n105,20", "21.5,23\n24.5,20", "500.1,500\n500.2,500"] {
        assert_eq!(read(metres).unwrap().notes, [""; 0], "{metres}");
    }
}

#[test]
fn distances_have_three_dimensions() {
    // The ends are 120 m apart on the ground, and 200 m in all.
    let tower = with_nodes("x,y,z\n0,0,0\n60,0,80\n120,0,160\n", &[]).unwrap();
    assert_eq!((hops(&tower), tower.network.distance(0, 2)), (2, 200.0));
    assert_reads_back(&tower);
    let unused = with_nodes("x,y,height\n0,0,0\n60,0,80\n120,0,160\n", &[]).unwrap();
    assert_eq!(hops(&unused), 1);
    assert_noted(&unused.notes, &["column height", "Head it z"]);
    let two_ray = ["radio.channel=physical", "radio.physical.loss=two-ray"];
    assert_noted(&case("same-height", &two_ray).unwrap().notes, &["adds each node's z"]);
}

#[test]
fn a_string_is_an_id_and_an_integer_is_a_number() {
    let motes = |changes: &[&str]| with_nodes("id,x,y\n1,0,0\n2,100,0\n7,200,0\n", changes);
    let named = motes(&["flows.0.from='7'", "flows.0.to='1'", "failures=[{node='2', at='1s'}]"]);
    let named = named.unwrap();
    assert_eq!(named.network.connections[0].path, [2, 1, 0]);
    assert_eq!((named.scenario.failures[0].node, &named.notes[..]), (Some(1), &[][..]));
    assert_reads_back(&named);

    let numbered = motes(&["flows.0.to=2"]).unwrap();
    assert_eq!(numbered.scenario.flows[0].to, Endpoint::Node(2));
    assert_noted(&numbered.notes, &["flows.0.to", "id \"2\", which node 1 has"]);
    assert_refused(motes(&["flows.0.to='0'"]), &["flows.0.to must be a node's id"]);

    let roofs = |to| with_nodes("name,x,y\nHall,0,0\nroof,50,0\nroof,99,0\nMill,9,9\n", &[to]);
    assert_eq!(roofs("flows.0.to=mill").unwrap().scenario.flows[0].to, Endpoint::Node(3));
    assert_refused(roofs("flows.0.to=roof"), &["both node 1 and node 2"]);
    assert_refused(roofs("flows.0.to=mil"), &["such as \"Mill\""]);
}

#[test]
fn a_rectangle_holds_the_nodes_their_waypoints_and_the_density() {
    let changes = ["topology.nodes=400", "topology.gateways=centre", "mobility.kind=waypoint"];
    let checked = case("rectangle", &changes).unwrap();
    assert_eq!(checked.network.positions[0], [450.0, 100.0]);
    let goals: Vec<_> = checked.network.ways[1..].iter().map(|way| way[1].1).collect();
    for points in [&checked.network.positions, &goals] {
        assert!(points.iter().all(|[x, y]| (0.0..900.0).contains(x) && (0.0..200.0).contains(y)));
        // A quarter of 400, with a standard deviation of 8.7.
        assert!(points.iter().filter(|[x, y]| *x > 450.0 && *y > 100.0).count().abs_diff(100) < 30);
    }
    assert_reads_back(&checked);

    // A disc with 6 of 12 nodes covers half of 180,000 square metres.
    let dense = case("rectangle", &["radio={density_factor=5}"]).unwrap();
    assert_eq!(dense.scenario.medium.channel.range(), 169.257);
    let no_height = "topology={kind='random', nodes=9, width='1km'}";
    assert_refused(check_text(CHAIN, &[no_height]), &["topology.height is missing"]);
}
