//! A reshare, with liars among its proposers, its dealers and its new holders.

use std::collections::BTreeSet;
use std::io::Cursor;

use regrow::hazmat::forge;
use regrow::keys::Identity;
use regrow::reshare::{self, Proposal, Receipt};
use regrow::{Mode, Params, Request};

use crate::common::ceremony::{Ceremony, finish};
use crate::common::forger::{Chunks, Digests, build, chunks_of, fingerprint_of, rebuild, sealed};
use crate::common::*;
use crate::product;
use crate::repairs::{piece, piece_data, sound_with};
use crate::shadow::{add, difference};
use crate::world::{Aim, Holders, World, any_liars, any_params, says};

/// Where a proposal lists its dealers.
const DEALERS_AT: usize = 13 + 4 + 16 + 16 + 1;

/// One for each new holder.
type Files = Vec<Vec<u8>>;

#[derive(Clone, Copy, PartialEq)]
enum Cheat {
    None,
    Zeros,
    SpoiltSeat,
    /// Every quorum with a liar in it is moved to a shadow of the new set.
    Shifted,
    /// The liars deal the shadow of the old set, which a misled holder's share fits.
    OldShadow,
}

impl World {
    /// The dealers, ascending. The adversary deals for any seat that nobody holds.
    fn any_dealers(&mut self) -> Vec<usize> {
        let params = self.now.params();
        let count = (params.k() + self.dice.choose(&[0, 1, 1, 1, 2])).min(params.n());
        let count = if self.aim == Aim::Secrecy {
            count.min(params.k() + 1)
        } else {
            count
        };
        let mut dealers = self.dice.some(count, (0..params.n()).collect());
        if let Some(&misled) = self.now.misled.first() {
            let now = &self.now;
            let is_bent = |seat: &usize| now.shadow[*seat] == chunks_of(now.share(*seat));
            let fitting = (0..params.n()).filter(|seat| now.liars.contains(seat) || is_bent(seat));
            dealers = fitting.take(params.k()).chain([misled]).collect();
        } else if params.spare() > 0 && self.dice.one_in(3) {
            let spare = params.n() + self.dice.below(params.spare());
            // With exactly k dealers a spare seat may deal, and the prompt says to know its holder.
            if count > params.k() || self.now.shares[spare].is_some() {
                dealers[0] = spare;
            }
        }
        dealers.sort();
        dealers
    }

    /// A proposal as its bytes were written by someone who obeys no rule of the library's.
    fn propose(&mut self, dealers: &[usize], params: &Params) -> Ceremony {
        let made = (1..=params.n()).map(|i| Request::reshare(seat(i), None, None).unwrap());
        let (requests, identities): (Vec<_>, Vec<_>) = made
            .map(|(request, key)| (request, Identity::parse(&key, || None).unwrap()))
            .unzip();
        let stand_ins: Vec<_> = (1..=dealers.len()).map(seat).collect();
        let mut proposal =
            Proposal::new(&self.now.set, &stand_ins, params, None, &requests).unwrap();
        if product::is_format_1(&self.now.set) && !self.dice.one_in(3) {
            proposal = product::older(proposal);
        }
        let mut bytes = proposal.to_bytes();
        for (byte, dealer) in bytes[DEALERS_AT..].iter_mut().zip(dealers) {
            *byte = *dealer as u8 + 1;
        }
        Ceremony {
            proposal: Proposal::read(&sealed(bytes)[..]).unwrap(),
            identities,
            parcels: Vec::new(),
        }
    }

    /// The parcels that this `data` gives in a dealer's name.
    ///
    /// The library deals only a share that passes its checks. So the data is dealt as a share of a set
    /// that is made for the purpose, and the chunks are put under the true set's headers.
    fn deal_as(
        &self,
        ceremony: &Ceremony,
        dealers: &[usize],
        dealer: usize,
        data: &Chunks,
    ) -> Vec<Vec<u8>> {
        let params = self.now.params();
        let all_issued = Params::builder(params.k(), params.seats().count())
            .d(params.d())
            .pack(params.pack());
        let all_issued = all_issued
            .code(params.code())
            .mode(params.mode())
            .accept_repair_leak(true);
        let own = split(&self.secret, &all_issued.build().unwrap());
        let share = sound_with(&own[dealer], data);
        let seats: Vec<_> = dealers.iter().map(|dealer| seat(dealer + 1)).collect();
        let new = ceremony.proposal.terms().params();
        let proposal = Proposal::new(
            &set_of(&share),
            &seats,
            new,
            None,
            ceremony.proposal.requests(),
        );
        let dealt = ceremony.deal(&share, &proposal.unwrap());

        // The headers are those of an honest dealer's parcels, in this dealer's name.
        let honest = *dealers
            .iter()
            .find(|dealer| self.now.sound().contains(dealer))
            .unwrap();
        let models = ceremony.deal(self.now.share(honest), &ceremony.proposal);
        let parcel = |(model, dealt): (&Vec<u8>, &Vec<u8>)| {
            let listed: Vec<_> = seats.iter().map(|seat| seat.get()).collect();
            let pattern = [&[honest as u8 + 1, listed.len() as u8], &listed[..]].concat();
            // Random bytes stand on both sides, and could match too. After it come a hash, three ids and the check.
            let end = regrow::hazmat::chunk_ranges(model).unwrap()[0].start - (32 + 3 * 16 + 8);
            let at = model[..end]
                .windows(pattern.len())
                .rposition(|bytes| bytes == pattern)
                .unwrap();
            rebuild(model, at, dealer + 1, &chunks_of(dealt), &Digests::Fitting)
        };
        models.iter().zip(&dealt).map(parcel).collect()
    }

    pub(crate) fn reshare(&mut self) {
        let old = self.now.params();
        let params = any_params(&mut self.dice, self.aim, old.mode());
        let dealers = self.any_dealers();
        let Some(&honest) = dealers
            .iter()
            .find(|dealer| self.now.sound().contains(dealer))
        else {
            return;
        };
        let mut ceremony = self.propose(&dealers, &params);
        let has_spare = dealers.iter().any(|&dealer| dealer >= old.n());
        if ceremony
            .proposal
            .review(&self.now.set, seat(honest + 1))
            .is_err()
        {
            self.require(
                has_spare && dealers.len() > old.k(),
                "a good proposal was refused",
            );
            return self.note(true, "a spare seat was refused as a dealer");
        }
        let warnings = ceremony.proposal.warnings(&self.now.set);
        let told = if dealers.len() > old.k() {
            "DealersMustBeKnown"
        } else {
            "UncheckedReshare"
        };
        self.require(
            says(&warnings, told),
            "the dealers were not told the conditions",
        );

        let is_liar =
            |dealer: &usize| self.now.liars.contains(dealer) || self.now.shares[*dealer].is_none();
        let liars: Vec<_> = (0..dealers.len())
            .filter(|&place| is_liar(&dealers[place]))
            .collect();
        let has_misled = dealers
            .iter()
            .any(|dealer| self.now.misled.contains(dealer));
        let cheats = [
            Cheat::None,
            Cheat::None,
            Cheat::None,
            Cheat::Zeros,
            Cheat::SpoiltSeat,
            Cheat::Shifted,
        ];
        let cheat = if has_misled {
            Cheat::OldShadow
        } else {
            self.dice.choose(&cheats)
        };
        for (place, &dealer) in dealers.iter().enumerate() {
            let own = self.now.shares[dealer].as_deref().map(chunks_of);
            let data = match (own, cheat) {
                (Some(_), Cheat::OldShadow) if liars.contains(&place) => {
                    self.now.shadow[dealer].clone()
                }
                (Some(own), cheat) if cheat != Cheat::Zeros || !liars.contains(&place) => own,
                _ => difference(&self.now.shadow[0], &self.now.shadow[0]),
            };
            ceremony.parcels.push(match liars.contains(&place) {
                true => self.deal_as(&ceremony, &dealers, dealer, &data),
                false => ceremony.deal(self.now.share(dealer), &ceremony.proposal),
            });
        }
        let new_liars = any_liars(&mut self.dice, &params);
        self.see_parcels(&ceremony, &liars, &new_liars);
        if matches!(cheat, Cheat::SpoiltSeat | Cheat::Shifted) {
            self.tamper(&mut ceremony, &liars, cheat);
            self.see_parcels(&ceremony, &liars, &BTreeSet::new());
        }

        // The holder of a false share follows the protocol, and so is no cheat.
        let absent = dealers
            .iter()
            .filter(|&&dealer| self.now.shares[dealer].is_none())
            .count();
        let cheating = if cheat == Cheat::None {
            absent
        } else {
            liars.len()
        };
        let is_clean = cheating == 0 && !has_misled;
        let Some((drafts, receipts, shares)) = self.run_to_the_end(&ceremony) else {
            self.require(!is_clean || self.is_spoilt, "an honest reshare failed");
            return self.note(true, "a checked reshare stopped a cheat");
        };
        let covered = ceremony.proposal.cheats();
        let is_assured = covered > 0 && covered >= cheating;
        self.note(is_assured, "a checked reshare finished");
        let is_sound = !self.is_spoilt && (is_clean || is_assured);
        self.note(
            !self.is_spoilt && !is_sound,
            "cheats spoilt a set, with a warning",
        );
        let still_opens = combine(&shares)
            .is_ok_and(|found| found.output == self.secret && found.findings.is_empty());
        self.require(
            !is_sound || still_opens,
            "a reshare that was said to be checked lost the secret",
        );
        self.is_spoilt = !is_sound || !still_opens;

        let old_share = self.now.share(honest).clone();
        let was_format_1 = product::is_format_1(&self.now.set);
        self.report(&params, &drafts, receipts, &shares, new_liars);
        let is_moved = was_format_1 && !product::is_format_1(&self.now.set);
        self.note(is_moved, "a set of format 1 was reshared into format 2");
        if self.aim == Aim::Integrity {
            self.check_all_new_shares(&old_share);
        }
    }

    fn see_parcels(&mut self, ceremony: &Ceremony, dealers: &[usize], holders: &BTreeSet<usize>) {
        for (place, parcels) in ceremony.parcels.iter().enumerate() {
            for (holder, parcel) in parcels.iter().enumerate() {
                if dealers.contains(&place) || holders.contains(&holder) {
                    self.see(parcel);
                }
            }
        }
    }

    /// Changes the parcels of the dealers at the places `liars`.
    fn tamper(&mut self, ceremony: &mut Ceremony, liars: &[usize], cheat: Cheat) {
        let params = *ceremony.proposal.terms().params();
        let drafts = (0..params.n()).map(|i| {
            ceremony
                .accept(i, &ceremony.given(i))
                .map(|(draft, _)| draft)
        });
        let Ok(drafts) = drafts.collect::<Result<Vec<_>, _>>() else {
            return;
        };
        let shadow = self.shadow(&params, &drafts, &BTreeSet::new());
        let count = ceremony.parcels.len();
        let mut quorums: Vec<_> = subsets(count, self.now.params().k()).collect();
        quorums.sort();
        for &liar in liars {
            let own: Vec<_> = quorums
                .iter()
                .filter(|quorum| quorum.contains(&liar))
                .collect();
            let holders = if cheat == Cheat::SpoiltSeat {
                params.n() - 1
            } else {
                0
            }..params.n();
            for holder in holders {
                let shift = difference(&chunks_of(&drafts[holder]), &shadow[holder]);
                let edit = |chunk: u64, data: &mut [u8]| {
                    let quorum = own[chunk as usize % own.len()];
                    if quorum.iter().find(|place| liars.contains(place)) == Some(&liar) {
                        add(data, &shift[chunk as usize / own.len()]);
                    }
                };
                ceremony.parcels[liar][holder] =
                    forge(&ceremony.parcels[liar][holder], false, edit).unwrap();
            }
        }
    }

    /// Every new holder's draft, true receipt and share, unless one of them refuses.
    fn run_to_the_end(&mut self, ceremony: &Ceremony) -> Option<(Files, Vec<Receipt>, Files)> {
        let accepted =
            (0..ceremony.identities.len()).map(|i| ceremony.accept(i, &ceremony.given(i)).ok());
        let (drafts, receipts): (Vec<_>, Vec<_>) = accepted.collect::<Option<_>>()?;
        if self.aim == Aim::Secrecy {
            let quorums = subsets(ceremony.parcels.len(), self.now.params().k()).count();
            let len = (quorums - 1) * chunks_of(&drafts[0]).concat().len();
            for receipt in receipts.iter().map(Receipt::to_bytes) {
                self.view
                    .extend(&receipt[receipt.len() - 8 - len..receipt.len() - 8]);
            }
        }
        let shares = drafts.iter().map(|draft| finish(draft, &receipts).ok());
        let shares = shares.collect::<Option<_>>()?;
        Some((drafts, receipts, shares))
    }

    /// The new set, after the `liars` have reported what they like. `shares` rest on the true `receipts`.
    fn report(
        &mut self,
        params: &Params,
        drafts: &[Vec<u8>],
        mut receipts: Vec<Receipt>,
        shares: &[Vec<u8>],
        liars: BTreeSet<usize>,
    ) {
        let shadow = self.shadow(params, shares, &liars);
        let may_lie = params.mode() != Mode::Unconditional;
        let lies_of_share = may_lie && self.dice.one_in(2);
        let lies_of_pieces = may_lie && self.dice.one_in(2);
        let len = self.secret.len();
        let mut has_false_sponsor = false;
        for &liar in &liars {
            let mut bytes = receipts[liar].to_bytes();
            let mut swap = |file: &[u8], data: &Chunks| {
                let truth = fingerprint_of(file, len);
                let at = bytes
                    .windows(truth.len())
                    .position(|found| found == truth)?;
                let lie = fingerprint_of(&build(file, liar + 1, data, &Digests::Fitting), len);
                bytes[at..][..lie.len()].copy_from_slice(&lie);
                (lie != truth).then_some(())
            };
            let share = &shares[liar];
            if lies_of_share {
                swap(share, &shadow[liar]);
            }
            for spare in (params.n()..params.seats().count()).filter(|_| lies_of_pieces) {
                has_false_sponsor |= swap(
                    &piece(share, spare),
                    &piece_data(share, &shadow[liar], spare),
                )
                .is_some();
            }
            receipts[liar] = Receipt::read(&sealed(bytes)[..]).unwrap();
        }

        let honest = (0..params.n()).find(|seat| !liars.contains(seat)).unwrap();
        let mut model = Vec::new();
        let finished =
            reshare::finish(Cursor::new(&drafts[honest]), &receipts, &mut model).unwrap();
        let share_of = |holder: usize| match liars.contains(&holder) {
            true => build(
                &model,
                holder + 1,
                &chunks_of(&shares[holder]),
                &Digests::Fitting,
            ),
            false => finish(&drafts[holder], &receipts).unwrap(),
        };
        let shares = (0..params.n()).map(share_of).collect();
        self.now = Holders {
            misreported: liars.iter().copied().filter(|_| lies_of_share).collect(),
            has_false_sponsor,
            ..Holders::new(finished.set, shares, liars, shadow)
        };
    }
}
