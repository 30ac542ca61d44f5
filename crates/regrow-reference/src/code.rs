//! A regenerating code, given by its generator matrix.

use std::fmt;
use std::sync::Arc;

use crate::error::require;
use crate::repair::search;
use crate::{BaseField, Error, Matrix, Repair};

type PieceRule<F> = dyn Fn(usize, usize, &[usize]) -> Matrix<F> + Send + Sync;

/// An `(n, k, d)` regenerating code with parameters `(alpha, beta)`.
///
/// It maps `t` symbols `y` to `alpha` symbols `y * G_i` for each seat `i` in `1..=n`.
#[derive(Clone)]
pub struct Code<F: BaseField> {
    generator: Matrix<F>,
    n: usize,
    k: usize,
    d: usize,
    beta: usize,
    rule: Option<Arc<PieceRule<F>>>,
}

impl<F: BaseField> Code<F> {
    /// The code with the `t` by `n * alpha` generator `[G_1 | ... | G_n]`.
    ///
    /// This checks what the construction asks of the shape: every `G_i` has rank `alpha`, and `t` is
    /// the sum of `min(alpha, (d - i) * beta)` for `i < k`. Whether the code keeps its promises is
    /// for [`repairs`](Self::repairs) and [`Scheme::recovers`](crate::Scheme::recovers) to decide.
    pub fn new(
        generator: Matrix<F>,
        n: usize,
        k: usize,
        d: usize,
        beta: usize,
    ) -> Result<Self, Error> {
        require(1 <= k && k <= d && d <= n, "a code needs 1 <= k <= d <= n")?;
        require(
            generator.width().is_multiple_of(n),
            "the generator must have n * alpha columns",
        )?;
        let code = Self {
            generator,
            n,
            k,
            d,
            beta,
            rule: None,
        };
        let alpha = code.alpha();
        require(
            (1..=alpha).contains(&beta),
            "a code needs 1 <= beta <= alpha",
        )?;
        let capacity: usize = (0..k).map(|i| alpha.min((d - i) * beta)).sum();
        require(
            code.t() == capacity,
            "t must be the sum of min(alpha, (d - i) * beta) for i < k",
        )?;
        require(
            (1..=n).all(|seat| code.block(seat).rank() == alpha),
            "every G_i must have rank alpha",
        )?;
        Ok(code)
    }

    /// Says what helpers send, in place of a search. Every repair checks the rule before using it.
    ///
    /// `rule(lost, helper, helpers)` is the `alpha` by `beta` matrix that `helper` multiplies its share
    /// by when `helpers` repair the seat `lost`.
    #[must_use]
    pub fn with_pieces(
        self,
        rule: impl Fn(usize, usize, &[usize]) -> Matrix<F> + Send + Sync + 'static,
    ) -> Self {
        Self {
            rule: Some(Arc::new(rule)),
            ..self
        }
    }

    /// The number of seats.
    pub fn n(&self) -> usize {
        self.n
    }

    /// The number of shares that recover.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The number of helpers in a repair.
    pub fn d(&self) -> usize {
        self.d
    }

    /// The number of symbols in a share.
    pub fn alpha(&self) -> usize {
        self.generator.width() / self.n
    }

    /// The number of symbols in a piece.
    pub fn beta(&self) -> usize {
        self.beta
    }

    /// The number of symbols encoded.
    pub fn t(&self) -> usize {
        self.generator.height()
    }

    /// The `G_i` of these distinct seats, side by side.
    pub fn generator(&self, seats: &[usize]) -> Result<Matrix<F>, Error> {
        self.check_seats(seats)?;
        Ok(Matrix::join(
            self.field(),
            self.t(),
            seats.iter().map(|&seat| self.block(seat)),
        ))
    }

    /// Works out how `d` helpers rebuild the share of the seat `lost`.
    ///
    /// The pieces are those of [`with_pieces`](Self::with_pieces). Without a rule, all possible pieces
    /// are tried, within [`SEARCH_LIMIT`](crate::SEARCH_LIMIT).
    pub fn repair(&self, lost: usize, helpers: &[usize]) -> Result<Repair<F>, Error> {
        require(helpers.len() == self.d, "a repair needs exactly d helpers")?;
        self.check_seats(&[helpers, &[lost]].concat())?;
        let Some(rule) = &self.rule else {
            return search(self, lost, helpers);
        };
        let senders: Vec<_> = helpers
            .iter()
            .map(|&helper| rule(lost, helper, helpers))
            .collect();
        let fits = |m: &Matrix<F>| {
            (m.field(), m.height(), m.width()) == (self.field(), self.alpha(), self.beta)
        };
        require(
            senders.iter().all(fits),
            "a piece rule must give alpha by beta matrices over the field",
        )?;
        Repair::checked(self, lost, helpers, senders).ok_or(Error::NoRepair)
    }

    /// Whether any `d` seats can repair any other. With `d = n` none can, and the answer is no.
    pub fn repairs(&self) -> Result<bool, Error> {
        for lost in 1..=self.n {
            for helpers in self.repairing_sets(lost) {
                match self.repair(lost, &helpers) {
                    Err(Error::NoRepair) => return Ok(false),
                    outcome => outcome?,
                };
            }
        }
        Ok(self.d < self.n)
    }

    pub(crate) fn field(&self) -> &F {
        self.generator.field()
    }

    /// `G_i`, for a seat known to exist.
    pub(crate) fn block(&self, seat: usize) -> Matrix<F> {
        self.generator
            .column_range((seat - 1) * self.alpha()..seat * self.alpha())
    }

    /// Every set of `size` seats.
    pub(crate) fn coalitions(&self, size: usize) -> Vec<Vec<usize>> {
        subsets(&(1..=self.n).collect::<Vec<_>>(), size)
    }

    /// Every set of `d` seats without `lost`.
    pub(crate) fn repairing_sets(&self, lost: usize) -> Vec<Vec<usize>> {
        subsets(
            &(1..=self.n)
                .filter(|&seat| seat != lost)
                .collect::<Vec<_>>(),
            self.d,
        )
    }

    fn check_seats(&self, seats: &[usize]) -> Result<(), Error> {
        require(
            seats.iter().all(|seat| (1..=self.n).contains(seat)),
            "seats must lie in 1..=n",
        )?;
        require(distinct(seats), "seats must be distinct")
    }
}

impl<F: BaseField> fmt::Debug for Code<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Code")
            .field("n", &self.n)
            .field("k", &self.k)
            .field("d", &self.d)
            .field("alpha", &self.alpha())
            .field("beta", &self.beta)
            .finish_non_exhaustive()
    }
}

pub(crate) fn distinct<T: Eq>(items: &[T]) -> bool {
    items
        .iter()
        .enumerate()
        .all(|(i, item)| !items[..i].contains(item))
}

fn subsets(items: &[usize], size: usize) -> Vec<Vec<usize>> {
    match items {
        _ if size == 0 => vec![Vec::new()],
        [rest @ .., last] if size <= items.len() => {
            let with_last = subsets(rest, size - 1)
                .into_iter()
                .map(|set| [set, vec![*last]].concat());
            subsets(rest, size).into_iter().chain(with_last).collect()
        }
        _ => Vec::new(),
    }
}
