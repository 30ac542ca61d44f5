//! The values printed in the paper's two examples.

#[path = "../examples/paper/first.rs"]
mod first;
#[path = "../examples/paper/second.rs"]
mod second;

use regrow_reference::{Error, Field, linearized};

#[test]
fn example_1_holder_3_alone_gets_the_secret() {
    let scheme = first::scheme().unwrap();
    assert_eq!(
        first::formulas(&scheme, 3).unwrap(),
        ["4s + 8a3", "10s + a3"]
    );
    for secret in 0..11 {
        let shares = scheme
            .deal(&[vec![secret]], &[vec![3], vec![8], vec![secret * 5 % 11]])
            .unwrap();
        assert_eq!(scheme.recover(&[(3, &shares[2])]), Ok(vec![vec![secret]]));
        assert_eq!(scheme.recover(&[(1, &shares[0])]), Err(Error::Undetermined));
    }
    assert_eq!(
        [1, 2, 3, 4].map(|seat| scheme.leak(&[seat], &[]).unwrap()),
        [0, 0, 1, 0]
    );
}

#[test]
fn example_1_recovers_and_repairs_but_is_not_secret() {
    let scheme = first::scheme().unwrap();
    assert!(scheme.recovers());
    assert_eq!(scheme.code().repairs(), Ok(true));
    assert!(!scheme.is_secret());
}

#[test]
fn example_2_has_the_printed_values() {
    let scheme = second::scheme().unwrap();
    let run = second::run(&scheme).unwrap();
    let show = |symbols: &[Vec<u32>]| second::as_powers(scheme.field(), symbols);
    assert_eq!(show(&run.evaluations), "[w^1, w^19, w^20, w^25, w^22]");
    assert_eq!(
        run.shares
            .iter()
            .map(|share| show(share))
            .collect::<Vec<_>>(),
        [
            "[w^1, w^19, w^20]",
            "[w^1, w^25, w^22]",
            "[w^19, w^25, w^2]",
            "[w^20, w^22, w^2]"
        ]
    );
    assert_eq!(show(&run.solved), "[w^1, 1, 1, 1, 1]");
    assert_eq!(show(&run.pieces.concat()), "[w^20, w^22, w^2]");
    assert_eq!(run.rebuilt, run.shares[3]);
}

#[test]
fn example_2_has_the_printed_moore_matrix() {
    let scheme = second::scheme().unwrap();
    let field = scheme.field();
    let exponents = [
        [0, 1, 2, 3, 4],
        [0, 2, 4, 6, 8],
        [0, 4, 8, 12, 16],
        [0, 8, 16, 24, 1],
        [0, 16, 1, 17, 2],
    ];
    let printed = exponents.map(|row| row.map(|exponent| field.pow(&field.root(), exponent)));
    assert_eq!(
        linearized::moore(field, 5, &second::points(field))
            .unwrap()
            .rows(),
        printed
    );
}

#[test]
fn example_2_meets_the_definition_at_both_optimal_rates() {
    let scheme = second::scheme().unwrap();
    assert!(scheme.recovers() && scheme.is_secret());
    assert_eq!(scheme.code().repairs(), Ok(true));
    assert_eq!(scheme.repairing_rate().to_string(), "1");
    assert_eq!(scheme.information_rate().to_string(), "1/3");
}

#[test]
fn example_2_is_perfectly_secret_by_counting() {
    let scheme = second::scheme().unwrap();
    for seat in 1..=4 {
        let census = second::census(&scheme, seat).unwrap();
        assert_eq!(
            (census.polynomials, census.fewest, census.most),
            (32u32.pow(5), 32, 32)
        );
    }
}
