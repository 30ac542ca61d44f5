//! Example 2: the construction over GF(32), optimal in both rates.

use regrow_reference::{Code, Error, Extension, Field, Matrix, PrimeField, Scheme, linearized};

type Gf32 = Extension<PrimeField>;
type Symbols = Vec<Vec<u32>>;

pub(crate) fn scheme() -> Result<Scheme<PrimeField>, Error> {
    let base = PrimeField::new(2)?;
    let field = Extension::new(base, vec![1, 0, 1, 0, 0, 1])?;
    let generator = vec![
        vec![1, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 1],
        vec![0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 1],
        vec![0, 0, 1, 0, 0, 0, 0, 0, 1, 1, 0, 1],
        vec![0, 0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1],
        vec![0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 1, 1],
    ];
    let code = Code::new(Matrix::new(&base, generator)?, 4, 2, 3, 1)?;
    let points = points(&field);
    Scheme::linearized(field, code, &points)
}

pub(crate) fn points(field: &Gf32) -> Symbols {
    (0..5)
        .map(|exponent| field.pow(&field.root(), exponent))
        .collect()
}

/// One dealing, the recovery by holders 2 and 3, and the repair of share 4.
pub(crate) struct Run {
    pub(crate) evaluations: Symbols,
    pub(crate) shares: Vec<Symbols>,
    pub(crate) solved: Symbols,
    pub(crate) pieces: Vec<Symbols>,
    pub(crate) rebuilt: Symbols,
}

pub(crate) fn run(scheme: &Scheme<PrimeField>) -> Result<Run, Error> {
    let field = scheme.field();
    let f = [vec![field.root()], vec![field.one(); 4]].concat();
    let evaluations = points(field)
        .iter()
        .map(|x| linearized::evaluate(field, &f, x))
        .collect::<Result<_, _>>()?;
    let shares = scheme.deal(&f[..1], &f[1..])?;
    let solved = scheme.coefficients(&[(2, &shares[1]), (3, &shares[2])])?;
    let repair = scheme.code().repair(4, &[1, 2, 3])?;
    let pieces: Vec<_> = (1..=3)
        .map(|helper| repair.piece(field, helper, &shares[helper - 1]))
        .collect::<Result<_, _>>()?;
    let rebuilt = repair.rebuild(field, &pieces)?;
    Ok(Run {
        evaluations,
        shares,
        solved,
        pieces,
        rebuilt,
    })
}

/// How many polynomials fit a pair of a secret and a share. Secrecy is perfect if all counts are equal.
pub(crate) struct Census {
    pub(crate) polynomials: u32,
    pub(crate) fewest: u32,
    pub(crate) most: u32,
}

/// Visits all 32^5 polynomials, and tallies the share that each gives to `seat`.
pub(crate) fn census(scheme: &Scheme<PrimeField>, seat: usize) -> Result<Census, Error> {
    // A share is 15 bits, and is the XOR of the shares of the polynomial's five terms.
    let mut terms = [[0; 32]; 5];
    for (position, shares) in terms.iter_mut().enumerate() {
        for (value, share) in (0..).zip(shares) {
            let mut f = vec![scheme.field().zero(); 5];
            f[position] = (0..5).map(|bit| (value >> bit) & 1).collect();
            let bits = scheme.deal(&f[..1], &f[1..])?[seat - 1].concat();
            *share = bits
                .iter()
                .fold(0, |number, &bit| 2 * number + bit as usize);
        }
    }
    let all_noise = terms[1..].iter().fold(vec![0], |sums, term| {
        sums.iter()
            .flat_map(|sum| term.iter().map(move |share| sum ^ share))
            .collect()
    });
    let mut census = Census {
        polynomials: 0,
        fewest: u32::MAX,
        most: 0,
    };
    for secret in terms[0] {
        let mut tally = vec![0; 1 << 15];
        for noise in &all_noise {
            tally[secret ^ noise] += 1;
        }
        for count in tally {
            census.polynomials += count;
            census.fewest = census.fewest.min(count);
            census.most = census.most.max(count);
        }
    }
    Ok(census)
}

/// Writes symbols as powers of the primitive element, such as `[w^1, w^19]`.
pub(crate) fn as_powers(field: &Gf32, symbols: &[Vec<u32>]) -> String {
    let name = |symbol: &Vec<u32>| match (0..31).find(|&e| field.pow(&field.root(), e) == *symbol) {
        None => "0".to_owned(),
        Some(0) => "1".to_owned(),
        Some(exponent) => format!("w^{exponent}"),
    };
    format!(
        "[{}]",
        symbols.iter().map(name).collect::<Vec<_>>().join(", ")
    )
}
