//! The operations that take several shares or pieces.

use std::io::{self, Write};

use regrow_ceremonies::stream;
use regrow_core::engine::combine::RecoveryGoal;
use regrow_core::engine::{Combined, Repaired, Salvaged, Verified, Wanted};
use regrow_core::format::{ChunkReader, Set};
use regrow_core::outcome::{Error, ErrorKind, Fault, Reason};
use regrow_core::value::Kind;

use regrow_envelope::keys::Keeping;

use super::{File, Held, Inputs, Reject};

impl Inputs<'_> {
    /// Recovers and verifies the secret, as [`stream::combine`] does.
    ///
    /// Unless a set, a secret id or the user's own share is given, all that was given must have been
    /// looked through, and be of one secret.
    pub fn combine<W: Write + Send>(
        &mut self,
        wanted: &Wanted,
        open: impl FnMut() -> io::Result<W>,
    ) -> Result<Combined<W>, Error> {
        self.recover(wanted, RecoveryGoal::Secret, open)?.verified()
    }

    /// Verifies the secret without giving it out, and fails if anything is wrong with any source, or
    /// with what any holder reported in the reshare that made the set.
    #[doc(hidden)]
    pub fn check(&mut self, wanted: &Wanted) -> Result<Combined<io::Sink>, Error> {
        self.read_for_check();
        let combined = self
            .recover(wanted, RecoveryGoal::Check, || Ok(io::sink()))?
            .verified()?;
        if !self.rejects().is_empty() {
            return Err(Error::new(ErrorKind::NotAllSound, combined.findings));
        }
        combined.all_sound()
    }

    /// As [`Inputs::combine`], but as a last resort it gives bytes that are not verified.
    #[doc(hidden)]
    pub fn salvage<W: Write + Send>(
        &mut self,
        wanted: &Wanted,
        open: impl FnMut() -> io::Result<W>,
    ) -> Result<Salvaged<W>, Error> {
        self.recover(wanted, RecoveryGoal::Salvage, open)
    }

    /// Verifies the secret for an output that cannot take bytes back, such as a pipe or a screen.
    /// [`Inputs::release`] then sends it.
    #[doc(hidden)]
    pub fn hold(&mut self, wanted: &Wanted) -> Result<Combined<Held>, Error> {
        self.combine(wanted, || Ok(Held::new()))
    }

    /// Writes a secret that [`Inputs::hold`] verified. No other byte leaves, even if the shares change.
    #[doc(hidden)]
    pub fn release(
        &mut self,
        held: &Combined<Held>,
        output: impl Write + Send,
    ) -> Result<(), Error> {
        let release = held.output.release_to(output);
        if held.output.whole().is_none() {
            self.combine(&Wanted::any().set(held.set.id()), || Ok(release.attempt()))?;
        }
        release.finish()
    }

    /// Rebuilds a share, as [`stream::repair`] does. Unless a set or the user's own share is given, all
    /// that was given must have been looked through, and be of one set.
    ///
    /// If the holder's own key opened a piece, the output is an age file for that key: see `Inputs::keeping`.
    pub fn repair<W: Write + Send>(
        &mut self,
        wanted: &Wanted,
        mut open: impl FnMut() -> io::Result<W>,
    ) -> Result<Repaired<W>, Error> {
        let wanted = self.narrowed(Kind::Piece, wanted)?;
        self.require_all_seen(Kind::Piece, &wanted)?;
        let keeping = self.keeping_for(&wanted)?;
        let open = || keeping.wrap(open()?).map_err(io::Error::other);
        stream::repair(&mut self.files, &wanted, open)?.try_map(|output| output.finish())
    }

    /// Checks every byte of each file, as a share of the wanted set. With none named, all must be of one
    /// set, or of one for each group of a policy.
    ///
    /// A forger can make a share that is sound in itself. It then stands out by its set's id.
    #[doc(hidden)]
    pub fn verify(&mut self, wanted: &Wanted) -> Vec<Result<Verified, Error>> {
        self.read_for_check();
        let wanted = self.own_set().map_or(*wanted, |own| wanted.mine(own));
        // A damaged share counts too, by its header if that is all that can be read.
        let mut claims = Vec::new();
        for file in &mut self.files {
            if let Ok(share) = ChunkReader::open(file, Kind::Share) {
                claims.push((share.header.charter, share.trailer.ok()));
            }
        }
        let has_rival = |set: &Set| {
            claims.iter().cloned().any(|(charter, trailer)| {
                let trailer = trailer.unwrap_or_else(|| set.trailer.clone());
                let other = Set { charter, trailer };
                other != *set && !other.is_beside(set)
            })
        };
        let verify = |file: &mut File<'_>| {
            let verified = stream::verify(file)?;
            wanted.admits_set(&verified.set, false)?;
            if !wanted.settles(Kind::Piece) && has_rival(&verified.set) {
                return Err(Fault::OfSet(verified.set.id()).into());
            }
            Ok(verified)
        };
        self.files.iter_mut().map(verify).collect()
    }

    /// What would stop a recovery, or a repair if these are pieces, before its first byte: too few
    /// files, say, or files of several secrets.
    #[doc(hidden)]
    pub fn obstacle(mut self) -> Option<Error> {
        let refuse = || Err::<io::Sink, _>(io::ErrorKind::Unsupported.into());
        let error = if self.kind == Some(Kind::Piece) {
            self.keeping = Some(Keeping::Plain);
            self.repair(&Wanted::any(), refuse).err()
        } else {
            self.combine(&Wanted::any(), refuse).err()
        };
        error.filter(|error| !matches!(error.kind(), ErrorKind::Write { .. }))
    }

    /// Why the user's own share or key keeps the files of `set` out, if it does.
    #[doc(hidden)]
    pub fn objection(&self, set: &Set) -> Option<Fault> {
        let kind = self.kind.unwrap_or(Kind::Share);
        let wanted = self.narrowed(kind, &Wanted::any()).ok()?;
        wanted.admits_set(set, kind == Kind::Share).err()
    }

    /// What a limit has kept regrow from looking through.
    #[doc(hidden)]
    pub fn unseen(&self) -> impl Iterator<Item = &Reject> {
        (self.rejects.iter()).filter(|reject| reject.fault.is_past_limit())
    }

    /// What lies past a limit may be the true inputs, and all the rest made up.
    fn require_all_seen(&self, kind: Kind, wanted: &Wanted) -> Result<(), Error> {
        let is_all_seen = self.unseen().next().is_none() && self.unwrapper.waiting.is_empty();
        match is_all_seen || wanted.settles(kind) || self.files.is_empty() {
            true => Ok(()),
            false => Err(Error::refused(Reason::NotAllSeen)),
        }
    }

    fn recover<W: Write + Send>(
        &mut self,
        wanted: &Wanted,
        goal: RecoveryGoal,
        open: impl FnMut() -> io::Result<W>,
    ) -> Result<Salvaged<W>, Error> {
        let wanted = self.narrowed(Kind::Share, wanted)?;
        self.require_all_seen(Kind::Share, &wanted)?;
        self.require_subject(&wanted, goal)?;
        let mut salvaged = stream::recover(&mut self.files, &wanted, goal, open)?;
        if let Salvaged::Verified(combined) = &mut salvaged {
            self.excuse_own(&mut combined.findings);
        }
        Ok(salvaged)
    }
}
