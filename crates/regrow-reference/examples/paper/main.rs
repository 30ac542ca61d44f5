//! Computes and prints both examples of Guang, Lu and Fu.

mod first;
mod second;

use regrow_reference::{BaseField, Error, Scheme};

fn main() -> Result<(), Error> {
    print_first()?;
    println!();
    print_second()
}

fn print_first() -> Result<(), Error> {
    println!("Example 1: Shamir's scheme joined directly to a (4, 2, 3) code over GF(11)");
    let scheme = first::scheme()?;
    for seat in 1..=4 {
        println!(
            "  share {seat} = [{}]",
            first::formulas(&scheme, seat)?.join(", ")
        );
    }
    let shares = scheme.deal(&[vec![7]], &[vec![2], vec![9], vec![5]])?;
    println!(
        "  with s = 7 and a = (2, 9, 5), holder 3 has {:?}",
        shares[2].concat()
    );
    println!(
        "  and alone finds s = {}",
        scheme.recover(&[(3, &shares[2])])?[0][0]
    );
    print_verdicts(&scheme)
}

fn print_second() -> Result<(), Error> {
    println!("Example 2: a linearized polynomial over GF(32), and a (4, 2, 3) MBR code over GF(2)");
    let scheme = second::scheme()?;
    let show = |symbols: &[Vec<u32>]| second::as_powers(scheme.field(), symbols);
    let run = second::run(&scheme)?;
    println!("  evaluations = {}", show(&run.evaluations));
    for (seat, share) in (1..).zip(&run.shares) {
        println!("  share {seat} = {}", show(share));
    }
    println!(
        "  holders 2 and 3 solve for (s, a1, a2, a3, a4) = {}",
        show(&run.solved)
    );
    println!("  holders 1, 2 and 3 send {}", show(&run.pieces.concat()));
    println!("  and share 4 is rebuilt as {}", show(&run.rebuilt));
    for seat in 1..=4 {
        let census = second::census(&scheme, seat)?;
        println!(
            "  holder {seat}: of {} polynomials, each pair of secret and share fits at least {} and at most {}",
            census.polynomials, census.fewest, census.most
        );
    }
    print_verdicts(&scheme)
}

fn print_verdicts<F: BaseField>(scheme: &Scheme<F>) -> Result<(), Error> {
    let k = scheme.code().k();
    let d = scheme.code().d();
    println!("  any {k} recover: {}", scheme.recovers());
    println!("  any {d} repair: {}", scheme.code().repairs()?);
    println!("  any {} learn nothing: {}", k - 1, scheme.is_secret());
    println!(
        "  repairing rate {}, information rate {}",
        scheme.repairing_rate(),
        scheme.information_rate()
    );
    Ok(())
}
