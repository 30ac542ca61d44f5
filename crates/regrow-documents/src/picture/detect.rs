//! Finding QR codes in a picture.
//!
//! The detector wants black and white, with modules of a few pixels. No one way to get there suits
//! every picture, so it is shown several, and each may add codes to those that the others gave.

use std::cell::LazyCell;
use std::ops::ControlFlow;

use rxing::common::{BitArray, BitMatrix, DetectorRXingResult};
use rxing::qrcode::cpp_port::decoder::Decode;
use rxing::qrcode::cpp_port::detector::{FindFinderPatterns, GenerateFinderPatternSets, SampleQR};

use super::grey::Picture;
use crate::target::Progress;
use crate::{SecretBytes, contained};

/// A picture is searched at each of its doublings and halvings that has this many pixels.
const PIXELS: std::ops::RangeInclusive<usize> = 300_000..=20_000_000;
/// With more corner marks than this, a picture is of a pattern and not of a page of codes.
const MOST_CORNERS: usize = 2000;
/// How many triples of corner marks are tried in one view, the likeliest first.
const MOST_TRIPLES: usize = 1500;

/// One way from grey to black and white.
#[derive(Clone, Copy)]
struct View {
    /// Whether the picture is first blurred a little, against noise.
    is_smoothed: bool,
    /// How strongly edges are sharpened against blur.
    sharpen: i16,
    /// A pixel is black if it has less than this many hundredths of the light around it.
    level: i16,
}

#[derive(Clone, Copy)]
enum Polarity {
    DarkOnLight,
    LightOnDark,
}

const VIEWS: [View; 4] = [
    View {
        is_smoothed: false,
        sharpen: 0,
        level: 92,
    },
    View {
        is_smoothed: false,
        sharpen: 3,
        level: 92,
    },
    View {
        is_smoothed: true,
        sharpen: 8,
        level: 88,
    },
    View {
        is_smoothed: true,
        sharpen: 2,
        level: 65,
    },
];

/// How hard a picture is searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Only at its own size, and only until a code is found. The next frame of a camera is a better
    /// chance than more work on this one.
    Glance,
    /// For a drawing, which has neither blur nor noise: if the plainest view shows no code, there is none.
    Clean,
    /// In every view, at every size.
    Thorough,
}

impl Picture {
    /// The text of each QR code, once, whoever made it. `progress` is shown all of them so far after each view.
    pub fn codes(
        self,
        effort: Effort,
        mut progress: impl FnMut(&[SecretBytes]) -> Progress,
    ) -> Vec<SecretBytes> {
        let mut codes = Vec::new();
        let mut views = 0;
        let _ = search(self, |found| {
            for code in found {
                if !codes.contains(&code) {
                    codes.push(code);
                }
            }
            views += 1;
            let so_far = progress(&codes);
            // Each view counts once for each polarity.
            let is_done = match effort {
                Effort::Glance => !codes.is_empty() || views == 2 * VIEWS.len(),
                Effort::Clean => views >= 2 && codes.is_empty() || views == VIEWS.len(),
                Effort::Thorough => false,
            };
            if is_done { Progress::Complete } else { so_far }
        });
        codes
    }
}

/// Hands `found` the texts of the codes in each view of `picture`, until it has had enough.
///
/// Each view is tried dark on light, and light on dark as a screen's dark mode shows a page, until
/// a wanted code tells which of the two this picture is.
fn search(
    mut picture: Picture,
    mut found: impl FnMut(Vec<SecretBytes>) -> Progress,
) -> ControlFlow<()> {
    let pixels = |picture: &Picture| picture.pixels.len();
    let mut polarities: &[Polarity] = &[Polarity::DarkOnLight, Polarity::LightOnDark];
    let mut look = |picture: &Picture| {
        let light = picture.blurred(picture.width.max(picture.height) / 80 + 8);
        let smoothed = LazyCell::new(|| picture.softened::<3>());
        let soft = LazyCell::new(|| picture.softened::<5>());
        let smoothed_soft = LazyCell::new(|| smoothed.softened::<5>());
        for view in VIEWS {
            let (picture, soft) = match (view.is_smoothed, view.sharpen) {
                (false, 0) => (picture, picture),
                (false, _) => (picture, &*soft),
                (true, _) => (&*smoothed, &*smoothed_soft),
            };
            for polarity in polarities {
                let texts = contained(|| read(&view.of([picture, soft, &light], *polarity)?));
                match found(texts.flatten().unwrap_or_default()) {
                    Progress::NoneWanted => {}
                    Progress::Incomplete => {
                        polarities = std::slice::from_ref(polarity);
                        break;
                    }
                    Progress::Complete => return ControlFlow::Break(()),
                }
            }
        }
        ControlFlow::Continue(())
    };
    while pixels(&picture) > *PIXELS.end() {
        picture = picture.halved();
    }
    look(&picture)?;
    let mut smaller = picture.halved();
    while PIXELS.contains(&pixels(&smaller)) {
        look(&smaller)?;
        smaller = smaller.halved();
    }
    if 4 * pixels(&picture) <= *PIXELS.end() {
        look(&picture.doubled())
    } else {
        ControlFlow::Continue(())
    }
}

impl View {
    /// `soft` is `picture` with blurred edges, and `light` is what falls around each pixel.
    fn of(self, [picture, soft, light]: [&Picture; 3], polarity: Polarity) -> Option<BitMatrix> {
        const WORD: usize = usize::BITS as usize;
        let flip = match polarity {
            Polarity::DarkOnLight => 0,
            Polarity::LightOnDark => u8::MAX,
        };
        let upright = |shade: u8| i16::from(shade ^ flip);
        let mut bits = BitMatrix::new(picture.width as u32, picture.height as u32).ok()?;
        let mut row = BitArray::with_size(picture.width);
        // A byte for each pixel, which the compiler can vectorise. They are then packed into bits.
        let mut is_black = vec![0u8; picture.width.next_multiple_of(WORD)];
        for y in 0..picture.height {
            let pixels = picture.row(y).iter().zip(soft.row(y)).zip(light.row(y));
            for (is_black, ((&pixel, &soft), &light)) in is_black.iter_mut().zip(pixels) {
                let shade = upright(pixel) + self.sharpen * (upright(pixel) - upright(soft));
                *is_black = u8::from(100 * shade.clamp(-1, 256) < self.level * upright(light));
            }
            for (place, word) in is_black.as_chunks::<WORD>().0.iter().enumerate() {
                let bytes = word.as_chunks().0.iter().rev().map(packed);
                row.setBulk(place * WORD, bytes.fold(0, |word, byte| word << 8 | byte));
            }
            bits.setRow(y as u32, &row);
        }
        Some(bits)
    }
}

/// Eight bytes that are 0 or 1, as the bits of one. The product has the first as bit 56, and so on.
fn packed(bytes: &[u8; 8]) -> usize {
    (u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56) as usize
}

fn read(bits: &BitMatrix) -> Option<Vec<SecretBytes>> {
    let find = |closely| {
        Some(FindFinderPatterns(bits, closely, 0)).filter(|all| all.len() <= MOST_CORNERS)
    };
    // The search takes time quadratic in what it finds, so a coarse one comes first.
    let mut corners = find(false).and_then(|_| find(true))?;
    let mut texts = Vec::new();
    let mut used = Vec::new();
    let mut tries = 0;
    for triple in GenerateFinderPatternSets(&mut corners) {
        let corners = [triple.tl, triple.tr, triple.bl];
        if tries == MOST_TRIPLES || corners.iter().any(|corner| used.contains(corner)) {
            continue;
        }
        tries += 1;
        // A panic costs only this triple, and not the other codes on the page.
        let decoded = contained(|| Decode(SampleQR(bits, &triple).ok()?.getBits()).ok()).flatten();
        if let Some(decoded) = decoded.filter(|decoded| decoded.isValid()) {
            texts.push(decoded.text().into_bytes().into());
            used.extend(corners);
        }
    }
    Some(texts)
}
