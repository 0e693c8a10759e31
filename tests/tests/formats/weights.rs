use hoplabel::read::{Options, Source};

use crate::file;

/// The exponent of the scale and the weights of `0,1`, `a`, `b` and `c`; or the error.
fn weights(text: &str) -> Result<(i8, Vec<u64>), String> {
    let network = file("graph { \"0,1\" -- a -- b -- c; c [label=Cellar] }").read().network;
    let weights =
        Source::from_reader("w", text.as_bytes()).unwrap().weights(&network, &Options::default());
    weights.map(|it| (it.scale.exponent(), it.values)).map_err(|error| error.to_string())
}

#[test]
fn as_people_save_them() {
    let files = [
        "a,2\nc,0.5\nb,0\n",
        "\u{feff}Node;Weight\r\na;2\r\n\r\nc;0,5\r\n",
        "# load\nLoads\nweight,node\n2.0,a\n\"0.50\", Cellar\n2,a",
        "node,note,weight\na,,2\nc,x,5e-1",
        "a 2\nc\t0,5\n",
        "a 2\nc 0,5\n",
    ];
    for text in files {
        assert_eq!(weights(text), Ok((1, vec![0, 20, 0, 5])), "{text}");
    }
}

#[test]
fn a_map_cell_needs_no_quotes() {
    for text in ["0,1,7\na,1", "\"0,1\",7\na,1", "0,1;7\na;1", "0,1 7\na 1"] {
        assert_eq!(weights(text), Ok((0, vec![7, 1, 0, 0])), "{text}");
    }
}

#[test]
fn all_64_bits_are_exact() {
    assert_eq!(weights("a,18446744073709551615"), Ok((0, vec![0, u64::MAX, 0, 0])));
    assert!(weights("a,18446744073709551616").unwrap_err().contains("64 bits"));
}

#[test]
fn faults_name_their_line() {
    let faults = [
        ("a,1\nCelar,2", "line 2: no node is named \"Celar\"; did you mean \"Cellar\"?"),
        ("a,1\nb,-2", "line 2: the weight \"-2\" of \"b\" is negative"),
        ("a,heavy", "line 1: the weight \"heavy\" of \"a\" is not a number"),
        ("a,1\nb", "line 2: expected a name and a number"),
        ("a,1,5", "line 1: expected a name and a number"),
        ("a,1\na,2", "line 2: \"a\" has another weight on line 1"),
        ("node,weight\n", "no weights"),
    ];
    for (text, words) in faults {
        let error = weights(text).unwrap_err();
        assert!(error.contains(words), "{error}");
    }
}
