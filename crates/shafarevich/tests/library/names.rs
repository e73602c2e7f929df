//! Seeded property tests: a name is understood as what it means, or the text is refused.

use super::*;
use shafarevich::ErrorKind;

/// A name that means nothing, though it may be close to one that does.
fn unknown_name(random: &mut fastrand::Rng) -> String {
    const NEAR_MISSES: [&str; 16] = [
        "Qsqr",
        "Qzet",
        "Qp",
        "Q_5",
        "QuadField",
        "polcyclic",
        "Field",
        "K",
        "R",
        "j",
        "e",
        "pi",
        "omega",
        "ω",
        "x2",
        "ii",
    ];
    let letters: String = (0..random.usize(1..8)).map(|_| random.alphabetic()).collect();
    match random.u8(0..4) {
        0 => NEAR_MISSES[random.usize(..NEAR_MISSES.len())].into(),
        // No name with a meaning has a double h.
        1 => format!("hh{letters}"),
        2 => format!("{}hh{}", ["Q", "sqrt", "zeta", "x", "a"][random.usize(..5)], random.u8(..)),
        _ => format!("{}{}", ["b", "x", "y", "w", "a"][random.usize(..5)], random.u8(..)),
    }
}

/// One of `patterns`, with the name in the place of `@` and a random number in the place of each `#`.
fn filled(patterns: &[&str], name: &str, random: &mut fastrand::Rng) -> String {
    let pattern = patterns[random.usize(..patterns.len())];
    let piece = |c: char| match c {
        '@' => name.to_owned(),
        '#' => random.u8(2..40).to_string(),
        _ => c.into(),
    };
    pattern.chars().map(piece).collect()
}

#[test]
fn an_unknown_name_never_gives_a_field() {
    let patterns = [
        "@",
        "\\@",
        "@(#)",
        "@(-#)",
        "@-#",
        "#@ + #",
        "@ = #",
        "@(x^2 - #)",
        "@[x]/(x^2 - #)",
        "Q(@)",
        "Q(@(#))",
        "Q(sqrt#, @)",
        "Q(sqrt(@))",
        "Q(i) @",
        "Q[@]/(@ - #)",
        "x^2 - @",
        "x - # + 0*@",
        "[#, @]",
        "L = @",
        "L.<c> = @(#)",
        "NumberField(@, 'c')",
        "QuadraticField(@)",
        "nfinit(@(#))",
        "2.2.5.1 @",
        "Number Field in c with defining polynomial @ + #",
        "Number Field with defining polynomial x^2 - # over @",
    ];
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..4000 {
        let text = filled(&patterns, &unknown_name(&mut random), &mut random);
        assert_eq!(text.parse::<Field>().map_err(|error| error.kind()), Err(ErrorKind::Input), "{text}");
    }
}

#[test]
fn an_unknown_name_never_gives_an_ideal() {
    let patterns = [
        "@",
        "#@",
        "(@ + #)",
        "(#, @ - #)",
        "(2, 0*@)",
        "(2 + @ - @)",
        "@(2)",
        "@ (2)",
        "2 @",
        "2, @",
        "2^@",
        "2..@",
        "{3, (@)}",
        "[5, 5, @ + #]",
        "[5, @ + #]",
        "(2)*(5, x + @)",
        "Fractional ideal (@ + #)",
        "<#, @>",
        "(sqrt(@))",
        "(1 + \\@)",
    ];
    let fields = ["Q", "x - 1", "2.2.5.1", "Q(i)", "Q(zeta5)", "K.<c> = NumberField(x^3 - 2)"];
    let fields: Vec<Field> = fields.iter().map(|text| text.parse().unwrap()).collect();
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..4000 {
        let field = &fields[random.usize(..fields.len())];
        let text = filled(&patterns, &unknown_name(&mut random), &mut random);
        let kinds = [field.primes(&text).err(), field.conductor(&text).err(), field.element(&text).err()];
        assert_eq!(kinds.map(|error| error.map(|error| error.kind())), [Some(ErrorKind::Input); 3], "{text}");
    }
}

/// Roots must agree with one another as the complex numbers do, in whatever order the field names them.
#[test]
fn square_roots_multiply_as_complex_numbers() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..40 {
        let [a, b] = [(); 2].map(|()| [2, 3, 5, 6, 7, 12, -1, -2, -3, -4, -15][random.usize(..11)]);
        let field: Field = format!("Q(sqrt({a}), sqrt({b}))").parse().unwrap();
        let sign = if a < 0 && b < 0 { -1 } else { 1 };
        let quotient = field.element(&format!("sqrt({a}) * sqrt({b}) / sqrt({})", a * b)).unwrap();
        assert_eq!(quotient.to_string(), sign.to_string(), "{a}, {b}");
    }
}
