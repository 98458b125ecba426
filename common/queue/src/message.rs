//! The wire format: a 16-bit version, then bincode. The only module that knows bincode.

use flowshop::{Search, Slice};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

const VERSION: u16 = 1;
/// Ample for the largest index, 10,000!, which takes 36 kB as digits.
const MAX_BYTES: usize = 128 * 1024;

/// Names a slice, and says all that is needed to run it but the instance's times.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Message {
    pub slice_id: i64,
    pub campaign: Uuid,
    pub instance_hash: [u8; 32],
    pub search: Search,
    pub slice: Slice,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum MessageError {
    #[error("the message has {0} bytes, and the limit is {MAX_BYTES}")]
    Oversized(usize),
    #[error("the message has format version {0}, and this nehive reads version {VERSION}")]
    Version(u16),
    #[error("the message is garbled")]
    Garbled,
}

fn config() -> impl bincode::config::Config {
    // The limit bounds what a false length can make the decoder allocate.
    bincode::config::standard().with_limit::<{ 4 * MAX_BYTES }>()
}

impl Message {
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = VERSION.to_be_bytes().to_vec();
        bincode::serde::encode_into_std_write(self, &mut bytes, config())
            .expect("every field has a bincode form");
        bytes
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, MessageError> {
        if bytes.len() > MAX_BYTES {
            return Err(MessageError::Oversized(bytes.len()));
        }
        let (version, body) = bytes.split_first_chunk().ok_or(MessageError::Garbled)?;
        match u16::from_be_bytes(*version) {
            VERSION => match bincode::serde::decode_from_slice(body, config()) {
                Ok((message, read)) if read == body.len() => Ok(message),
                _ => Err(MessageError::Garbled),
            },
            other => Err(MessageError::Version(other)),
        }
    }
}

#[cfg(test)]
mod tests {
    use flowshop::{Instance, Method, OrderIndex, Orders, Slicing, TieSpace, plan, taillard};

    use super::*;

    fn message(instance: &Instance, orders: Orders) -> Message {
        let search = Search::new(Method::Ss2 { orders, keep: 3 });
        let plan = plan(instance, &search, Slicing::Orders(100)).unwrap();
        let slice = plan.slice(plan.slices() - 1).unwrap();
        Message { slice_id: 7, campaign: Uuid::from_u128(9), instance_hash: [1; 32], search, slice }
    }

    fn typical() -> Message {
        message(&taillard::find("ta111").unwrap().load().instance, Orders::Sample(1024))
    }

    #[test]
    fn a_message_is_small_and_survives_the_wire() {
        assert!(typical().encode().len() < 200);
        assert_eq!(Message::decode(&typical().encode()), Ok(typical()));
    }

    #[test]
    fn the_largest_message_fits() {
        let all_tied = Instance::new(1, vec![1; 10_000]).unwrap();
        let last = OrderIndex(TieSpace::new(&all_tied).size() - 1u8);
        let largest = message(&all_tied, Orders::One(last));
        assert_eq!(Message::decode(&largest.encode()), Ok(largest));
    }

    #[test]
    fn damaged_messages_are_refused() {
        let bytes = typical().encode();
        for length in 0..bytes.len() {
            assert_eq!(Message::decode(&bytes[..length]), Err(MessageError::Garbled));
        }
        assert_eq!(Message::decode(&[&bytes[..], &[0]].concat()), Err(MessageError::Garbled));
        assert_eq!(Message::decode(&[0, 2, 0]), Err(MessageError::Version(2)));
        assert_eq!(Message::decode(&vec![0; 200_000]), Err(MessageError::Oversized(200_000)));
    }
}
