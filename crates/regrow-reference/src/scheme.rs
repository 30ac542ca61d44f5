//! Sharing a secret through a code, and deciding by rank who learns what.

use crate::code::distinct;
use crate::error::require;
use crate::linearized::moore;
use crate::{BaseField, Code, Error, Extension, Matrix, Rate, Repair, Symbol};

/// A seat and the `alpha` symbols that it holds.
type Held<'a, F> = (usize, &'a [Symbol<F>]);

/// A repair and its `d` pieces.
type Seen<'a, F> = (&'a Repair<F>, &'a [Vec<Symbol<F>>]);

/// A linear secret sharing scheme: seat `i` holds `[secret, noise] * X * G_i`.
///
/// The constructors differ only in the invertible `t` by `t` matrix `X`. The secret is one symbol,
/// except under [`packing::scheme`](crate::packing::scheme).
#[derive(Clone, Debug)]
pub struct Scheme<F: BaseField> {
    code: Code<F>,
    x: Matrix<Extension<F>>,
    /// The number of symbols in the secret.
    w: usize,
}

impl<F: BaseField> Scheme<F> {
    /// The paper's construction: the code encodes the values of `s x + a_1 x^q + ...` at the points.
    ///
    /// There must be `t` points, linearly independent over the base field.
    pub fn linearized(
        field: Extension<F>,
        code: Code<F>,
        points: &[Symbol<F>],
    ) -> Result<Self, Error> {
        let x = moore(&field, code.t(), points)?;
        let independent = Matrix::new(field.base(), points.to_vec())?.rank() == points.len();
        require(
            independent,
            "points must be linearly independent over the base field",
        )?;
        Self::new(code, x, 1)
    }

    /// Shamir's scheme joined directly to a code, which encodes the values of `s + a_1 x + ...`.
    ///
    /// There must be `t` distinct points. The result is not secret in general: see
    /// [`is_secret`](Self::is_secret).
    pub fn shamir_with_code(
        field: Extension<F>,
        code: Code<F>,
        points: &[Symbol<F>],
    ) -> Result<Self, Error> {
        Matrix::new(&field, vec![points.to_vec()])?;
        require(distinct(points), "points must be distinct")?;
        let x = Matrix::vandermonde(&field, code.t(), points);
        Self::new(code, x, 1)
    }

    /// Shamir's scheme: seat `i` holds the value at `points[i - 1]` of a polynomial with `k` coefficients.
    ///
    /// The points must be distinct and nonzero. As a code this has `d = k` and `alpha = beta = 1`, so
    /// helpers hand over their whole shares and a repair gives the secret away.
    pub fn shamir(field: Extension<F>, k: usize, points: &[F::Element]) -> Result<Self, Error> {
        let base = field.base();
        Matrix::new(base, vec![points.to_vec()])?;
        require(
            distinct(points) && !points.contains(&base.zero()),
            "points must be distinct and nonzero",
        )?;
        require(k <= points.len(), "there must be at least k points")?;
        let whole_share = Matrix::identity(base, 1);
        let code = Code::new(Matrix::vandermonde(base, k, points), points.len(), k, k, 1)?;
        Self::new(
            code.with_pieces(move |_, _, _| whole_share.clone()),
            Matrix::identity(&field, k),
            1,
        )
    }

    pub(crate) fn new(code: Code<F>, x: Matrix<Extension<F>>, w: usize) -> Result<Self, Error> {
        require(
            x.field().base() == code.field(),
            "the field must extend that of the code",
        )?;
        require(x.width() == code.t(), "there must be t points")?;
        Ok(Self { code, x, w })
    }

    /// The field of the symbols.
    pub fn field(&self) -> &Extension<F> {
        self.x.field()
    }

    /// The code, which also does the repairs.
    pub fn code(&self) -> &Code<F> {
        &self.code
    }

    /// `X * G_i` for these seats, side by side: each column gives one symbol held, in terms of the
    /// secret and the noise.
    pub fn equations(&self, seats: &[usize]) -> Result<Matrix<Extension<F>>, Error> {
        Ok(self.through(&self.code.generator(seats)?))
    }

    /// The shares of seats `1..=n`. The secret and the noise are `t` symbols together.
    pub fn deal(
        &self,
        secret: &[Symbol<F>],
        noise: &[Symbol<F>],
    ) -> Result<Vec<Vec<Symbol<F>>>, Error> {
        require(
            secret.len() == self.w,
            "the secret must have as many symbols as the scheme carries",
        )?;
        let y = self.x.apply(&[secret, noise].concat())?;
        (1..=self.code.n())
            .map(|seat| self.field().lift(&self.code.block(seat)).apply(&y))
            .collect()
    }

    /// The secret, from `(seat, share)` pairs that determine it, however few they are.
    pub fn recover(&self, shares: &[Held<'_, F>]) -> Result<Vec<Symbol<F>>, Error> {
        self.solve(shares, &[], self.w)
    }

    /// The secret, from shares and the pieces of some `(repair, pieces)` pairs.
    ///
    /// This carries out a [`leak`](Self::leak). The repairs must be those of this scheme's code.
    pub fn recover_with_pieces(
        &self,
        shares: &[Held<'_, F>],
        repairs: &[Seen<'_, F>],
    ) -> Result<Vec<Symbol<F>>, Error> {
        self.solve(shares, repairs, self.w)
    }

    /// All `t` symbols given to [`deal`](Self::deal): the secret, then the noise.
    ///
    /// For the paper's construction this solves the Moore system for `s, a_1, ..., a_(t-1)`.
    pub fn coefficients(&self, shares: &[Held<'_, F>]) -> Result<Vec<Symbol<F>>, Error> {
        self.solve(shares, &[], self.code.t())
    }

    /// How many symbols' worth of the secret `seats` learn, if those of them in `repaired` have also
    /// seen the pieces of their own repair.
    ///
    /// A repaired seat is credited with the pieces from every possible set of helpers. There are
    /// `n - 1` choose `d` such sets, and the cost grows accordingly.
    pub fn leak(&self, seats: &[usize], repaired: &[usize]) -> Result<usize, Error> {
        let mut view = self.code.generator(seats)?.column_basis();
        for &lost in repaired {
            require(
                seats.contains(&lost),
                "repaired seats must be among the seats",
            )?;
            require(self.code.d() < self.code.n(), "a repair needs d < n")?;
            for helpers in self.code.repairing_sets(lost) {
                view = view
                    .beside(self.code.repair(lost, &helpers)?.view())
                    .column_basis();
            }
        }
        Ok(revealed(&self.through(&view), self.w))
    }

    /// Whether any `k` seats determine the secret.
    pub fn recovers(&self) -> bool {
        self.code
            .coalitions(self.code.k())
            .iter()
            .all(|seats| self.leak(seats, &[]) == Ok(self.w))
    }

    /// Whether any `k - 1` seats learn nothing of the secret from their shares.
    pub fn is_secret(&self) -> bool {
        self.code
            .coalitions(self.code.k() - 1)
            .iter()
            .all(|seats| self.leak(seats, &[]) == Ok(0))
    }

    /// The size of a share over the size of the `d` pieces that repair it.
    pub fn repairing_rate(&self) -> Rate {
        Rate::new(self.code.alpha(), self.code.d() * self.code.beta())
    }

    /// The size of the secret over the size of a share.
    pub fn information_rate(&self) -> Rate {
        Rate::new(self.w, self.code.alpha())
    }

    /// Turns combinations of `y` into combinations of the secret and the noise.
    fn through(&self, view: &Matrix<F>) -> Matrix<Extension<F>> {
        self.x.mul(&self.field().lift(view))
    }

    /// The first `wanted` symbols of `[secret, noise]`.
    fn solve(
        &self,
        shares: &[Held<'_, F>],
        repairs: &[Seen<'_, F>],
        wanted: usize,
    ) -> Result<Vec<Symbol<F>>, Error> {
        let (seats, held): (Vec<_>, Vec<_>) = shares.iter().copied().unzip();
        require(
            held.iter().all(|share| share.len() == self.code.alpha()),
            "a share must have alpha symbols",
        )?;
        let mut view = self.code.generator(&seats)?;
        let mut symbols = held.concat();
        for (repair, pieces) in repairs {
            let fits =
                (repair.view().field(), repair.view().height()) == (view.field(), view.height());
            require(fits, "a repair must belong to the scheme's code")?;
            view = view.beside(repair.view());
            symbols.extend(repair.flatten(pieces)?);
        }
        let equations = self.through(&view);
        let symbols = Matrix::new(self.field(), vec![symbols])?;
        let solution = equations.solve_left(&symbols).ok_or(Error::Inconsistent)?;
        if revealed(&equations, wanted) < wanted {
            return Err(Error::Undetermined);
        }
        Ok(solution.rows()[0][..wanted].to_vec())
    }
}

/// The mutual information, in symbols, between the first `count` of the uniform unknowns `u` and
/// `u * equations`.
///
/// The rank of the equations is the entropy of what is seen. Their rank without the first `count`
/// rows is the entropy that remains once those unknowns are fixed.
fn revealed<F: BaseField>(equations: &Matrix<Extension<F>>, count: usize) -> usize {
    equations.rank() - equations.row_range(count..equations.height()).rank()
}
