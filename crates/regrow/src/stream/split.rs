//! Dealing a payload to the seats.

use std::io::{Read, Write};

use crate::format::{Charter, DIGEST, Head, Layout, Output, Stripes, Trailer};
use crate::payload::{self, Noise, Source};
use crate::pipeline::{self, Gate, Halt};
use crate::scheme::Workspace;
use crate::secret::{Buffer, random};
use crate::{Error, Set, Terms};

/// Splits `secret` into one share for each issued seat, in `outputs`, and describes the new set.
pub fn split<W: Write + Send>(
    terms: &Terms,
    secret: impl Read + Send,
    outputs: &mut [W],
) -> Result<Set, Error> {
    let params = terms.params();
    let charter = Charter {
        terms: terms.clone(),
        ancestry: None,
        nonce: *random()?,
    };
    let heads: Vec<_> = params
        .seats()
        .map(|seat| Head::share(&charter, seat))
        .collect();
    let print_count = heads[0].print_count();
    // A spare seat's share is made only to be fingerprinted.
    let dealt = &heads[..print_count.max(params.n())];
    let trailer = deal(dealt, &mut *payload::wrap(params.mode(), secret)?, outputs)?;
    Ok(Set { charter, trailer })
}

#[derive(Default)]
struct Worker {
    stripe: Workspace,
    chunks: Buffer,
}

/// Deals `payload` with fresh noise, and writes a whole file under each of `heads`. Those past the
/// issued seats are written nowhere.
pub(crate) fn deal<W: Write + Send>(
    heads: &[Head],
    payload: &mut dyn Source,
    outputs: &mut [W],
) -> Result<Trailer, Error> {
    let params = heads[0].charter.params();
    if outputs.len() != params.n() {
        return Err(Error::invalid(format!(
            "{} outputs were given for {} seats",
            outputs.len(),
            params.n()
        )));
    }
    let stripes = Stripes::new(params);
    let seats: Vec<_> = heads.iter().map(|head| head.seat).collect();
    let encoders = [0, 1].map(|index| stripes.longest(index).scheme.shape.encoder(&seats));
    let noise = Noise::new(params.mode())?;

    let mut nowhere = vec![std::io::sink(); heads.len() - outputs.len()];
    let writers = outputs
        .iter_mut()
        .map(|output| output as &mut (dyn Write + Send));
    let writers = writers.chain(nowhere.iter_mut().map(|sink| sink as _));
    let mut files = Vec::new();
    for (place, (head, writer)) in heads.iter().zip(writers).enumerate() {
        files.push((head.seal(), Gate::new(Output::start(writer, place, head)?)));
    }

    let payload = Gate::new(payload);
    pipeline::run(
        u64::MAX,
        stripes.footprint(heads.len()),
        |job, worker: &mut Worker| {
            let longest = stripes.longest(job.index);
            let buffer = &mut worker.stripe.message(longest.message_len())[..longest.payload];
            let len = payload.pass(job, |payload| payload.fill(buffer))?;
            if len == 0 {
                return Err(Halt::Over);
            } else if len < longest.payload {
                job.be_last();
            }

            let stripe = stripes.holding(job.index, len);
            let mut chunks = worker.chunks.slots(files.len(), stripe.part_len() + DIGEST);
            let mut parts: Vec<_> = chunks
                .iter_mut()
                .map(|chunk| &mut chunk[..stripe.part_len()])
                .collect();
            let encoder = &encoders[usize::from(job.index > 0)];
            stripe.scheme.deal(
                &mut worker.stripe,
                len,
                |into| noise.draw(job.index, into),
                encoder,
                &mut parts,
            )?;
            for ((seal, file), chunk) in files.iter().zip(chunks) {
                seal.stamp(job.index, chunk);
                file.pass(job, |file| file.chunk(chunk))?;
            }
            Ok(())
        },
    )?;

    let secret_len = Layout::new(params, payload.into_inner().secret_len())?.secret_len;
    let files: Vec<_> = files
        .into_iter()
        .map(|(_, file)| file.into_inner())
        .collect();
    let prints = files[..heads[0].print_count()]
        .iter()
        .map(|file| file.print(secret_len))
        .collect();
    let trailer = Trailer { secret_len, prints };
    for file in files {
        file.finish(&trailer)?;
    }
    Ok(trailer)
}
