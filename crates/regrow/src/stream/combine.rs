//! From k shares to the secret.

use std::fmt;
use std::io::{self, Read, Seek, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::judge::direct_print;
use super::pass::{Memo, Pass, Rigour};
use super::quorum::{Quorum, Wanted};
use crate::code::{Decoder, Encoder, Shape};
use crate::format::{DIGEST, Layout};
use crate::pipeline::{self, Gate, Halt};
use crate::scheme::Workspace;
use crate::secret::{Buffer, same};
use crate::{Error, Fault, Finding, Kind, Mode, Seat, Set, payload};

/// What [`combine`] gives.
#[non_exhaustive]
pub struct Combined<W> {
    /// The output that holds the verified secret.
    pub output: W,
    /// The set that it came from.
    pub set: Set,
    /// Shares that were damaged, false or set aside. They did not affect the secret.
    pub findings: Vec<Finding>,
}

impl<W> fmt::Debug for Combined<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Combined")
            .field("set", &self.set)
            .field("findings", &self.findings)
            .finish_non_exhaustive()
    }
}

/// Recovers the secret from any k good shares among `shares`, and checks all of them.
///
/// `open` gives an empty output for each try. Those of failed tries are dropped; they may hold parts
/// of the secret.
pub fn combine<R: Read + Seek + Send, W: Write + Send>(
    shares: &mut [R],
    wanted: &Wanted,
    mut open: impl FnMut() -> io::Result<W>,
) -> Result<Combined<W>, Error> {
    let mut quorum = Quorum::open(Kind::Share, shares, wanted)?;
    let (set, layout) = (quorum.set.clone(), quorum.layout);
    let mut attempt = |pass: &Pass<'_, '_>| {
        let mut output = open().map_err(Error::write(0))?;
        if !recover(pass, &set, &layout, &mut output)? {
            return Ok(None);
        }
        output.flush().map_err(Error::write(0))?;
        Ok(Some(output))
    };
    let hasty = if may_hurry(&quorum) { quorum.try_once(Rigour::Hasty, &mut attempt)? } else { None };
    let found = match hasty.filter(|(_, findings)| *findings == quorum.findings) {
        Some(found) => Ok(found),
        None => quorum.search(&mut attempt),
    };
    let is_rotten = |finding: &Finding| matches!(finding.fault, Fault::DamagedChunk { .. });
    let (output, findings) = match found {
        // These may be the last shares that there are.
        Err(error) if error.findings().iter().any(is_rotten) => {
            quorum.try_once(Rigour::Desperate, attempt)?.ok_or(error)?
        }
        found => found?,
    };
    Ok(Combined { output, set, findings })
}

/// Whether a first pass can do without hashing the chunks, which is a third of the work.
///
/// With exactly k shares, digests cannot help past damage; they only name it. And at full packing,
/// k-1 shares and the payload determine the last. So any change to one share's data either makes the
/// shares inexact or fails the tag, and any change to its digests fails its fingerprint. If one of
/// those happens, the full pass follows and finds the culprit.
fn may_hurry(quorum: &Quorum<'_>) -> bool {
    let (set, params) = (&quorum.set, quorum.set.params());
    quorum.layout.count() > 1
        && quorum.members.len() == params.k()
        && params.mode() == Mode::Perfect
        && params.pack() == params.d() - params.k() + 1
        && quorum.members.iter().all(|member| direct_print(set, member.sender()).is_some())
}

#[derive(Default)]
struct Worker {
    chunks: Buffer,
    expected: Buffer,
    stripe: Workspace,
    decoder: Memo<(Shape, Vec<Seat>), Decoder>,
    encoder: Memo<Shape, Encoder>,
}

/// Writes what this pass's shares give, and says whether it is authentic.
fn recover(
    pass: &Pass<'_, '_>,
    set: &Set,
    layout: &Layout,
    output: impl Write + Send,
) -> Result<bool, Error> {
    let (k, senders) = (set.params().k(), pass.senders());
    // Where no fingerprint can name a false share, it is compared with what the others imply. After a
    // reshare, a fingerprint shows only what the holder was dealt.
    let all_doubted = pass.has_benched() || set.epoch() > 0;
    let doubted = |seat: &Seat| senders.len() > k && (all_doubted || direct_print(set, *seat).is_none());
    let compared: Vec<_> =
        set.params().seats().filter(|seat| senders.contains(seat)).filter(doubted).collect();

    let is_inexact = AtomicBool::new(false);
    let sink = Gate::new(payload::unwrap(set.params().mode(), layout.secret_len, output));
    let footprint = layout.stripes.footprint(k + 1 + compared.len());
    pipeline::run(layout.count(), footprint, |job, worker: &mut Worker| {
        let stripe = layout.stripe(job.index);
        let (scheme, len) = (stripe.scheme, stripe.part_len());
        let mut chunks = worker.chunks.slots(k + usize::from(senders.len() > k), len + DIGEST);
        let (chunks, spare) = chunks.split_at_mut(k);
        let chosen = pass.choose(job, chunks)?;
        let parts: Vec<_> = chunks.iter().map(|chunk| &chunk[..len]).collect();
        let decoder =
            worker.decoder.get((scheme.shape, chosen.seats.clone()), || scheme.shape.decoder(&chosen.seats));
        let payload = scheme.recover(&mut worker.stripe, decoder, &parts);
        sink.pass(job, |sink| sink.push(&payload[..stripe.payload]))?;
        if pass.rigour == Rigour::Hasty && !scheme.is_exact(&mut worker.stripe, decoder, &parts) {
            is_inexact.store(true, Relaxed);
            return Err(Halt::Over);
        }

        let [spare] = spare else { return Ok(()) };
        let mut expected = worker.expected.slots(compared.len(), len);
        if !compared.is_empty() {
            let encoder = worker.encoder.get(scheme.shape, || scheme.shape.encoder(&compared));
            scheme.encode_again(&mut worker.stripe, encoder, &mut expected);
        }
        let compare = |member: usize, chunk: &[u8]| {
            if compared.binary_search(&senders[member]).is_ok_and(|i| !same(expected[i], &chunk[..len])) {
                pass.disagrees(member);
            }
        };
        chosen.members.iter().zip(parts).for_each(|(&member, part)| compare(member, part));
        pass.read_rest(job, &chosen, spare, compare)
    })?;
    Ok(!is_inexact.into_inner() && sink.into_inner().is_authentic())
}
