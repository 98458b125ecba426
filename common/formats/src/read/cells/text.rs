//! From bytes to text.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::read::{Fault, Result};

const MAX_GUESS_BYTES: usize = 1 << 18;

/// The text with plain line ends, and its encoding if that had to be guessed.
pub(super) fn decode(bytes: &[u8]) -> Result<(String, Option<&'static str>)> {
    let zeros_at =
        |parity| bytes.iter().skip(parity).step_by(2).take(100).filter(|&&byte| byte == 0).count();
    let mostly = bytes.len().min(200) / 4;
    let (text, guess): (Cow<'_, str>, _) = match (Encoding::for_bom(bytes), str::from_utf8(bytes)) {
        (Some((encoding, _)), _) => (encoding.decode(bytes).0, None),
        _ if zeros_at(1) > mostly => (UTF_16LE.decode(bytes).0, None),
        _ if zeros_at(0) > mostly => (UTF_16BE.decode(bytes).0, None),
        (None, Ok(text)) => (text.into(), None),
        (None, Err(error)) => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            let sample = &bytes[error.valid_up_to().saturating_sub(1024)..];
            detector.feed(
                &sample[..sample.len().min(MAX_GUESS_BYTES)],
                sample.len() <= MAX_GUESS_BYTES,
            );
            let encoding = detector.guess(None, Utf8Detection::Deny);
            (encoding.decode(bytes).0, Some(encoding.name()))
        }
    };
    if text.contains('\0') {
        return Err(Fault::new(if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            "it is an xls workbook, or one with a password: save it as plain xlsx"
        } else {
            "it has a zero byte, so it is neither text nor an xlsx or ods workbook"
        }));
    }
    let text = text.trim_end_matches('\u{1a}');
    Ok((if text.contains('\n') { text.replace('\r', "") } else { text.replace('\r', "\n") }, guess))
}
