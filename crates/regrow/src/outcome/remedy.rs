//! What to do about a failure.

use super::{DocumentFault, Error, ErrorKind, Fault, Reason, count};
use crate::value::{Format, Kind};

/// The next step after an [`Error`] or a [`Fault`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
#[allow(
    missing_docs,
    reason = "each message says what its variant and fields mean"
)]
pub enum Remedy {
    #[error("use another copy; if there is none and it is a share, ask for its repair")]
    UseAnotherCopy,
    #[error("{}", .0.way_out())]
    SaveAnotherWay(DocumentFault),
    #[error("compare that place with the original")]
    CompareWithOriginal,
    #[error("scan those codes again, or type in the text that is printed with them")]
    ScanAgain,
    #[error("give the identity that it was encrypted to")]
    GiveIdentity,
    #[error(
        "it is a private key, and opens other files. If someone sent it to you, they must make a new request"
    )]
    UseAsIdentity,
    #[error("it looks like regrow's text without its BEGIN and END lines, which are needed")]
    AddMarkers,
    #[error("it is a {0} share, which that tool combines")]
    UseOwnTool(Format),
    #[error("answer it as a request for another tool's share")]
    JoinForeignRepair,
    #[error("pieces repair a share; they do not give the secret")]
    RepairWithPieces,
    #[error("a draft becomes a share when the reshare is finished, with all the receipts")]
    FinishReshare,
    #[error("give a {0} here")]
    GiveRightKind(Kind),
    #[error("keep each in a file of its own")]
    KeepApart,
    #[error("add {} from other holders", count(*missing, format_args!("more {kind}")))]
    #[non_exhaustive]
    AddMore { kind: Kind, missing: usize },
    #[error(
        "add one more share, to find the false one; if this set came from a reshare, a dealer may have spoilt it"
    )]
    AddShareToFindFalseOne,
    #[error("ask one more holder for a piece, to find out who lied")]
    AddPieceToFindLiar,
    #[error("add an undamaged share")]
    AddUndamagedShare,
    #[error(
        "get each {0} from its holder's own hand, in a file of its own, and add more if you can"
    )]
    GetFromHolders(Kind),
    #[error("leave out the files that do not belong")]
    LeaveOutStrangers,
    #[error("do not help yet: call the requester. If it was a slip, they make a new request")]
    CallRequester,
    #[error("if this set came from a reshare, keep the old shares, and reshare again")]
    ReshareAgain,
    #[error("keep the old shares until this step has succeeded for every new holder")]
    KeepOldShares,
    #[error(
        "keep the old shares. That dealer sends everyone the parcels of one run, and all accept again"
    )]
    UseOneRun,
    #[error(
        "keep the old shares until ALL the new ones have been checked together against an old one, on a machine that you would trust with the secret"
    )]
    CheckNewShares,
    #[error(
        "keep the old shares until ALL the new ones have been checked together, and have given the same secret as the old ones, on a machine that you would trust with it"
    )]
    CompareSecrets,
    #[error("name only the holders of issued seats as dealers")]
    NameIssuedDealers,
    #[error("do not go on with it. Make a new proposal from your own share")]
    ProposeAgain,
    #[error("name fewer dealers; one more than k is enough to stop one cheat")]
    NameFewerDealers,
    #[error(
        "name fewer dealers, or choose a larger d. With exactly k dealers any size works, unchecked; then check all the new shares together before the old ones go"
    )]
    ShrinkReceipts,
    #[error(
        "KEEP THE OLD SHARES, and tell every holder. Have each dealer verify their share, then propose again. The check cannot say who is at fault, so if it fails again, change the dealers one at a time"
    )]
    TryOtherDealers,
    #[error("put it into a box, and split the box's key")]
    UseBox,
    #[error("it is a box, which the shares unlock")]
    UnlockBox,
    #[error(
        "within that group, replace a lost share by its second copy, or a copy of another member's. Give it to nobody outside. To check one, its holder verifies it. To remove a member, open the secret and split it again"
    )]
    CopySoloShare,
    #[error(
        "keep the old shares, and any new one that you have confirmed. Everyone joins again, and someone makes a new proposal"
    )]
    JoinAgain,
    #[error("do not approve it, and say so on the call")]
    DoNotApprove,
    #[error("scan one sheet at a time")]
    ScanOneSheet,
    #[error(
        "scan at 300 dpi, or take a close, sharp photo with white around each code; or type in the sheet's text"
    )]
    TakeBetterPicture,
}

impl Fault {
    /// What to do about it, if there is more to say than the fault itself does.
    pub fn remedy(&self) -> Option<Remedy> {
        Some(match self {
            Self::DamagedHeader
            | Self::DamagedChunk { .. }
            | Self::DamagedTrailer
            | Self::CutOff
            | Self::Forged => Remedy::UseAnotherCopy,
            Self::Text { mistake, .. } if !mistake.may_be_typo() => return None,
            Self::OtherPurpose => Remedy::JoinForeignRepair,
            Self::Text { .. } | Self::Word { .. } | Self::Unfinished { .. } => {
                Remedy::CompareWithOriginal
            }
            Self::MissingCodes { .. } => Remedy::ScanAgain,
            Self::WrongKind {
                found: Kind::Piece,
                wanted: Kind::Share,
            } => Remedy::RepairWithPieces,
            Self::WrongKind {
                found: Kind::Draft,
                wanted: Kind::Share,
            } => Remedy::FinishReshare,
            Self::WrongKind { wanted, .. } => Remedy::GiveRightKind(*wanted),
            Self::Locked | Self::OtherKey => Remedy::GiveIdentity,
            Self::Document(fault) => Remedy::SaveAnotherWay(*fault),
            Self::Several(_) => Remedy::KeepApart,
            _ => return None,
        })
    }
}

impl Error {
    /// What to do about it, if there is more to say than the error itself does.
    pub fn remedy(&self) -> Option<Remedy> {
        let has = |is: fn(&Fault) -> bool| self.findings().iter().any(|finding| is(&finding.fault));
        Some(match self.kind() {
            ErrorKind::Input(fault) => fault.remedy()?,
            ErrorKind::NoneUsable(_) => self.findings().first()?.fault.remedy()?,
            ErrorKind::TooFew { kind, needed, good } => Remedy::AddMore {
                kind: *kind,
                missing: needed - good,
            },
            ErrorKind::Unverified(Kind::Share) => Remedy::AddShareToFindFalseOne,
            ErrorKind::Unverified(_) => Remedy::AddPieceToFindLiar,
            ErrorKind::Untied => Remedy::AddUndamagedShare,
            ErrorKind::Disputed(kind) => Remedy::GetFromHolders(*kind),
            ErrorKind::Ambiguous => Remedy::LeaveOutStrangers,
            ErrorKind::NotAllSound
                if has(|fault| matches!(fault, Fault::Misdealt | Fault::AtOdds)) =>
            {
                Remedy::ReshareAgain
            }
            _ => match self.reason()? {
                Reason::NoMajority(_) => Remedy::LeaveOutStrangers,
                Reason::RequestForOtherSet { .. }
                | Reason::SeatOfAnother { .. }
                | Reason::SecondShare { .. } => Remedy::CallRequester,
                Reason::ReceiptsDisagree if has(|fault| matches!(fault, Fault::OtherRun(_))) => {
                    Remedy::UseOneRun
                }
                Reason::ReceiptsDisagree
                | Reason::ReceiptsMissing(_)
                | Reason::NotOwnReceipt(_) => Remedy::KeepOldShares,
                Reason::SeatsMisfit(_) => Remedy::ReshareAgain,
                Reason::SpareSeatDeals(_) => Remedy::NameIssuedDealers,
                Reason::OlderProposal | Reason::NotSameSecret => Remedy::ProposeAgain,
                Reason::TooManyQuorums { .. } => Remedy::NameFewerDealers,
                Reason::ReceiptsTooLarge { .. } => Remedy::ShrinkReceipts,
                Reason::ParcelsContradict | Reason::ReshareFailsCheck => Remedy::TryOtherDealers,
                Reason::TooLongForGroups { .. } => Remedy::UseBox,
                Reason::SoloShare => Remedy::CopySoloShare,
                Reason::KeyUsed | Reason::BadDeal(_) | Reason::SetsDiffer => Remedy::JoinAgain,
                Reason::NotInProposal
                | Reason::NotForOwnShare
                | Reason::DealerUnproved(_)
                | Reason::TwiceInProposal(_) => Remedy::DoNotApprove,
                Reason::CodesOfSeveralShares(_) => Remedy::ScanOneSheet,
                Reason::NoCodes => Remedy::TakeBetterPicture,
                _ => return None,
            },
        })
    }
}
