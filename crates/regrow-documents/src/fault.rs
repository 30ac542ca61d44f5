//! Why a document, or a part of one, cannot be read. The words for it are the caller's.

macro_rules! faults {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// Why a document, or a part of one, cannot be read. It holds none of the document's content.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Fault {
            $($(#[$doc])* $name,)*
        }

        impl Fault {
            /// Each one, at the place that is its number.
            pub const ALL: &[Self] = &[$(Self::$name),*];
        }
    };
}

faults! {
    /// A photo in the format that iPhones use.
    Heic,
    /// GIF, BMP, AVIF, JPEG 2000, JPEG XL or BigTIFF.
    OtherPicture,
    /// SVG, WMF or EMF.
    Drawing,
    /// A picture of a known format, in a coding that is not supported.
    PictureCoding,
    /// A `.doc`, `.xls` or `.ppt` file.
    OldOffice,
    /// A `.msg` file, or a `winmail.dat` attachment.
    OutlookMessage,
    /// A file of Pages, Numbers or Keynote.
    AppleOffice,
    /// A `.kdbx` file.
    PasswordDatabase,
    /// 7z, RAR and the like, or a zip file with an unusual compression.
    OtherArchive,
    /// Apple Mail has stored the attachment apart from its mail.
    AttachmentElsewhere,
    /// A PDF's text may be a program's guess at what a picture shows.
    RecognisedText,
    /// A PDF's fonts do not say which letters they draw.
    IllegibleText,
    /// See [`Claim::Spoilt`](crate::Claim::Spoilt).
    Spoilt,
    /// An archive that needs a password.
    EncryptedArchive,
    /// A password manager's export that needs one.
    EncryptedExport,
    /// A mail that needs a key.
    EncryptedMail,
    /// An office file that needs a password.
    EncryptedOffice,
    /// A PDF that needs one.
    EncryptedPdf,
    /// An archive that is cut off, or breaks the rules of its format.
    DamagedArchive,
    /// Such a mail.
    DamagedMail,
    /// Such an office file.
    DamagedOffice,
    /// Such a PDF.
    DamagedPdf,
    /// Such a picture.
    DamagedPicture,
    /// Past [`MOST_PIXELS`](crate::limits::MOST_PIXELS) or [`LONGEST_SIDE`](crate::limits::LONGEST_SIDE).
    PictureTooLarge,
    /// Past [`LONGEST_FILE`](crate::limits::LONGEST_FILE).
    FileTooLong,
    /// Past [`LONGEST_TEXT`](crate::limits::LONGEST_TEXT).
    TextTooLong,
    /// Past [`MOST_BYTES`](crate::limits::MOST_BYTES).
    TooManyBytes,
    /// Past [`DEEPEST_FILE`](crate::limits::DEEPEST_FILE).
    FilesTooDeep,
    /// Past [`DEEPEST_ELEMENT`](crate::limits::DEEPEST_ELEMENT).
    ElementsTooDeep,
    /// Past [`MOST_PAGES`](crate::limits::MOST_PAGES).
    TooManyPages,
    /// Past [`MOST_PICTURES`](crate::limits::MOST_PICTURES).
    TooManyPictures,
    /// Past [`MOST_PIXELS_IN_ALL`](crate::limits::MOST_PIXELS_IN_ALL).
    TooManyPixels,
    /// Past [`MOST_PARTS`](crate::limits::MOST_PARTS).
    TooManyParts,
    /// The reader crashed, or its answer makes no sense.
    ReaderFailed,
}

impl Fault {
    /// Whether this ends the reading of the whole file, and not only of one part.
    pub fn is_fatal(self) -> bool {
        matches!(
            self,
            Self::FileTooLong
                | Self::TextTooLong
                | Self::TooManyBytes
                | Self::FilesTooDeep
                | Self::ElementsTooDeep
                | Self::TooManyPages
                | Self::TooManyPictures
                | Self::TooManyPixels
                | Self::TooManyParts
        )
    }
}

/// The result of `work`, unless it panics, as other people's parsers may on odd files. In WebAssembly a panic ends the reader.
#[cfg(feature = "codes")]
pub(crate) fn contained<T>(work: impl FnOnce() -> T) -> Option<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).ok()
}
