//! The lines of an automaton file that list its nodes. There may be millions, and spelling them one number at a time
//! takes half as long as building the automaton did.

/// A node's track and its two children, or no track, a leaf's state and 0.
pub type Fields = (Option<u32>, [u32; 2]);

/// Three numbers of ten digits with a space before each, the line's end, and the room that the last store needs.
const LONGEST_LINE: usize = 3 * 11 + 1 + 8;

#[derive(Default)]
pub struct Lines {
    bytes: Vec<u8>,
}

impl Lines {
    pub fn spell(&mut self, lines: &[Fields]) -> &[u8] {
        self.bytes.resize(lines.len() * LONGEST_LINE, 0);
        let mut end = 0;
        for &(track, [first, second]) in lines {
            let line = &mut self.bytes[end..end + LONGEST_LINE];
            line[..3].copy_from_slice(b" -1");
            let at = track.map_or(3, |track| put_number(line, 0, track));
            let at = put_number(line, at, first);
            let at = put_number(line, at, second);
            line[at] = b'\n';
            end += at + 1;
        }
        &self.bytes[..end]
    }
}

/// Puts a space and the number at a place, and gives the place after them. It may overwrite seven bytes beyond that.
#[inline(always)]
fn put_number(line: &mut [u8], at: usize, number: u32) -> usize {
    line[at] = b' ';
    if number >= 100_000_000 {
        let text = number.to_string();
        line[at + 1..][..text.len()].copy_from_slice(text.as_bytes());
        return at + 1 + text.len();
    }
    let digits = eight_digits(number);
    let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
    line[at + 1..][..8].copy_from_slice(&((digits | u64::from_le_bytes([b'0'; 8])) >> (8 * zeros)).to_le_bytes());
    at + 9 - zeros
}

/// One digit a byte, the first in the lowest.
#[inline(always)]
fn eight_digits(number: u32) -> u64 {
    u64::from(FOUR_DIGITS[number as usize / 10_000]) | u64::from(FOUR_DIGITS[number as usize % 10_000]) << 32
}

static FOUR_DIGITS: [u32; 10_000] = {
    let (mut digits, mut number) = ([0; 10_000], 1);
    while number < digits.len() {
        digits[number] = digits[number / 10] >> 8 | (number as u32 % 10) << 24;
        number += 1;
    }
    digits
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_spelled_as_the_standard_library_does() {
        let round = (0..10).flat_map(|digits| [10_u32.pow(digits) - 1, 10_u32.pow(digits)]);
        // Every group of four digits, in both halves.
        let numbers = (0..10_000).flat_map(|four| [four, four * 10_000 + (9999 - four)]).chain(round).chain([u32::MAX]);
        let mut lines = Lines::default();
        for number in numbers {
            let text = lines.spell(&[(Some(number), [number; 2]), (None, [number, 0])]);
            assert_eq!(text, format!(" {number} {number} {number}\n -1 {number} 0\n").as_bytes());
        }
    }
}
