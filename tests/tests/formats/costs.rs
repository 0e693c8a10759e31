use hoplabel::network::CostScale;
use hoplabel::read::{DecimalMark, TwoCosts};

use crate::{File, file};

fn costs(rows: &str) -> File {
    file(format!("from;to;Cost (m)\n{rows}")).cost("cost")
}

/// The exponent of the scale, and the whole costs.
fn scaled(file: &File) -> (i8, Vec<u32>) {
    let network = file.read().network;
    (network.cost_scale().unwrap().exponent(), network.cables().iter().map(|it| it.cost).collect())
}

fn rounded(file: File, exponent: i8) -> File {
    file.with(|options| options.round_cost = Some(CostScale::power_of_ten(exponent)))
}

#[test]
fn the_least_power_of_ten_makes_them_whole() {
    assert_eq!(scaled(&costs("a;b;0.1\nb;c;2.25\nc;d;3")), (2, vec![10, 225, 300]));
    assert_eq!(scaled(&costs("a;b;1.000000\nb;c;2e3")), (0, vec![1, 2000]));
    assert_eq!(scaled(&costs("a;b;4.294967295")), (9, vec![u32::MAX]));
    // A cable that is merged away has no say.
    assert_eq!(scaled(&costs("a;b;2.5\na;b;1")), (0, vec![1]));
}

#[test]
fn without_the_option_costs_are_not_read() {
    file("from,to,cost\na,b,oops\nb,a,0\n").gives("a-b");
}

#[test]
fn a_cost_that_does_not_fit_names_the_rounding_that_does() {
    costs("a;b;4294967296").refused(2, "--round-cost 10");
    costs("a;b;1e-300").refused(2, "--round-cost");
    let noisy = costs("a;b;0.30000000000000004\nb;c;5").refused(2, "--round-cost 0.00000001");
    assert_eq!(scaled(&rounded(noisy, 8)), (8, vec![30_000_000, 500_000_000]));
}

#[test]
fn rounding_is_half_up_and_never_to_zero() {
    let rows = "a;b;1.25\nb;c;0.04\nc;d;149";
    assert_eq!(
        scaled(&rounded(costs(rows), 1).warns("raised 1 cost to 0.1")),
        (1, vec![13, 1, 1490])
    );
    assert_eq!(scaled(&rounded(costs(rows), -1)), (-1, vec![1, 1, 15]));
    assert_eq!(scaled(&rounded(costs(rows), 5).quietly()), (2, vec![125, 4, 14900]));
}

#[test]
fn a_bad_cost_names_its_link() {
    let faults = [("0", "zero"), ("-1", "negative"), ("", "missing"), ("NaN", "not a number")];
    for (cost, fault) in faults {
        costs(&format!("a;b;1\nb;c;{cost}")).refused(3, "from \"b\" to \"c\"").refused(3, fault);
    }
    file("a b x\nb c 1").cost("3").refused(1, "not a number");
    costs("a;a;0\na;b;1").gives("a-b=1");
    costs("a;b;1").cost("price").refused(1, "\"Cost (m)\"");
    file("a b 1").cost("weight").refused(0, "the column's number");
    file("a b 1").cost("2").refused(0, "columns count from 1");
}

#[test]
fn decimal_marks() {
    costs("a;b;1,5\nb;c;1.200").gives("a-b=1.5 b-c=1200");
    costs("a;b;1,098").gives("a-b=1.098");
    costs("a;b;1.098").refused(2, "--decimal-mark");
    costs("a;b;1.098\nb;c;9.5").gives("a-b=1.098 b-c=9.5");
    file("from,to,cost\na,b,\"1,098\"")
        .cost("cost")
        .refused(2, "--decimal-mark")
        .with(|options| options.decimal_mark = Some(DecimalMark::Point))
        .gives("a-b=1098")
        .with(|options| options.decimal_mark = Some(DecimalMark::Comma))
        .gives("a-b=1.098");
}

#[test]
fn parallel_cables_and_two_directions() {
    costs("a;b;5\na;b;3\na;b;4").gives("a-b=3");
    costs("a;b;5\na;b;3\nb;a;3.0\nb;a;5").gives("a-b=3");
    costs("a;b;5\nb;c;1\nb;a;3")
        .refused(4, "from \"b\" to \"a\" costs 3 here and 5 on line 2")
        .refused(4, "--two-costs")
        .with(|options| options.two_costs = Some(TwoCosts::Lower))
        .gives("a-b=3 b-c=1")
        .with(|options| options.two_costs = Some(TwoCosts::Higher))
        .gives("a-b=5 b-c=1");

    let ported = |rows: &str| file(format!("from,from_port,to,to_port,cost\n{rows}")).cost("cost");
    ported("a,0,b,0,5\nb,1,a,1,3").gives_ports("a:0-b:0=5 a:1-b:1=3");
    ported("a,0,b,1,5\nb,1,a,0,3").refused(3, "--two-costs");
    ported("a,0,b,0,5\na,,b,,5").gives_ports("a:0-b:0=5");
    ported("a,0,b,0,5\na,,b,,3").gives_ports("a:0-b:0=5 a:1-b:1=3");
}
