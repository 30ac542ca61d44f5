//! One repair: what each helper sends, and how the pieces give the lost share.

use crate::error::require;
use crate::{BaseField, Code, Error, Extension, Matrix, Symbol};

/// The most trials that either stage of a search for pieces may take.
///
/// The first stage lists the subspaces of dimension `beta` in a share, from `q^(alpha * beta)`
/// matrices. The second tries one subspace for each helper, in `subspaces^d` ways.
pub const SEARCH_LIMIT: u64 = 1 << 20;

/// A way for `d` helpers to rebuild one share, known to work. It comes from [`Code::repair`].
#[derive(Clone, Debug)]
pub struct Repair<F: BaseField> {
    helpers: Vec<usize>,
    /// For each helper, the `alpha` by `beta` matrix from its share to its piece.
    senders: Vec<Matrix<F>>,
    /// The `t` by `d * beta` matrix from `y` to all the pieces.
    view: Matrix<F>,
    /// The `d * beta` by `alpha` matrix from all the pieces to the lost share.
    rebuilder: Matrix<F>,
}

impl<F: BaseField> Repair<F> {
    /// The `beta` symbols that `helper`, who holds `share`, sends.
    pub fn piece(
        &self,
        field: &Extension<F>,
        helper: usize,
        share: &[Symbol<F>],
    ) -> Result<Vec<Symbol<F>>, Error> {
        let position = self.helpers.iter().position(|&seat| seat == helper);
        let position =
            position.ok_or(Error::Invalid("the seat must be a helper in this repair"))?;
        combine(field, share, &self.senders[position])
    }

    /// The lost share, from one piece for each helper, in the order that the helpers were named.
    pub fn rebuild(
        &self,
        field: &Extension<F>,
        pieces: &[Vec<Symbol<F>>],
    ) -> Result<Vec<Symbol<F>>, Error> {
        combine(field, &self.flatten(pieces)?, &self.rebuilder)
    }

    /// The repair in which the helpers use `senders`, if their pieces span the lost share.
    pub(crate) fn checked(
        code: &Code<F>,
        lost: usize,
        helpers: &[usize],
        senders: Vec<Matrix<F>>,
    ) -> Option<Self> {
        let pieces = helpers
            .iter()
            .zip(&senders)
            .map(|(&helper, sender)| code.block(helper).mul(sender));
        let view = Matrix::join(code.field(), code.t(), pieces);
        let rebuilder = view.solve(&code.block(lost))?;
        Some(Self {
            helpers: helpers.to_vec(),
            senders,
            view,
            rebuilder,
        })
    }

    pub(crate) fn view(&self) -> &Matrix<F> {
        &self.view
    }

    /// The symbols of all the pieces, in the order of the columns of the view.
    pub(crate) fn flatten(&self, pieces: &[Vec<Symbol<F>>]) -> Result<Vec<Symbol<F>>, Error> {
        let sizes_fit = pieces
            .iter()
            .map(Vec::len)
            .eq(self.senders.iter().map(Matrix::width));
        require(sizes_fit, "a repair needs d pieces of beta symbols")?;
        Ok(pieces.concat())
    }
}

fn combine<F: BaseField>(
    field: &Extension<F>,
    symbols: &[Symbol<F>],
    matrix: &Matrix<F>,
) -> Result<Vec<Symbol<F>>, Error> {
    require(
        field.base() == matrix.field(),
        "the field must extend that of the code",
    )?;
    field.lift(matrix).apply(symbols)
}

/// Tries every choice of pieces. Only the span of a piece matters, so one basis stands for each span.
pub(crate) fn search<F: BaseField>(
    code: &Code<F>,
    lost: usize,
    helpers: &[usize],
) -> Result<Repair<F>, Error> {
    let field = code.field();
    let alpha = code.alpha();
    let beta = code.beta();
    let subspaces: Vec<_> = tuples(field.order(), alpha * beta)?
        .map(|entries| {
            Matrix::from_fn(field, beta, alpha, |i, j| {
                field.element(entries[i * alpha + j])
            })
        })
        .filter(|basis| basis.reduced() == *basis && basis.rank() == beta)
        .map(|basis| basis.transpose())
        .collect();
    tuples(subspaces.len() as u64, helpers.len())?
        .map(|choice| {
            choice
                .iter()
                .map(|&i| subspaces[i as usize].clone())
                .collect()
        })
        .find_map(|senders| Repair::checked(code, lost, helpers, senders))
        .ok_or(Error::NoRepair)
}

/// Every sequence of `length` numbers below `radix`.
fn tuples(radix: u64, length: usize) -> Result<impl Iterator<Item = Vec<u64>>, Error> {
    let count = (0..length).fold(1u64, |count, _| count.saturating_mul(radix));
    if count > SEARCH_LIMIT {
        return Err(Error::SearchTooLarge);
    }
    Ok((0..count).map(move |number| {
        (0..length)
            .map(|i| number / radix.pow(i as u32) % radix)
            .collect()
    }))
}
