//! Square matrices of bits, laid out so that they are quick to transpose with vector instructions.

/// 256 columns of one row. Column `c` is bit `c / 4` of word `c % 4`.
pub type Tile = [u64; LANES];
const LANES: usize = 4;
pub const TILE: usize = 64 * LANES;

/// Whether a row has this column.
#[inline(always)]
pub fn has(row: &[Tile], column: usize) -> bool {
    row[column / TILE][column % LANES] >> (column % TILE / LANES) & 1 == 1
}

#[inline(always)]
pub fn flip(row: &mut [Tile], column: usize) {
    row[column / TILE][column % LANES] ^= 1 << (column % TILE / LANES);
}

#[inline(always)]
pub fn or(left: Tile, right: Tile) -> Tile {
    [left[0] | right[0], left[1] | right[1], left[2] | right[2], left[3] | right[3]]
}

#[derive(Default)]
pub struct Matrix {
    pub side: usize,
    /// Each row's first tile, then each row's second one, and so on.
    pub tiles: Vec<Tile>,
}

impl Matrix {
    pub fn bytes_for(side: usize) -> usize {
        side.div_ceil(TILE).saturating_mul(side * size_of::<Tile>())
    }

    /// Changes the size. The bits are then arbitrary.
    pub fn reshape(&mut self, side: usize) {
        let len = side.div_ceil(TILE) * side;
        self.side = side;
        self.tiles.reserve_exact(len.saturating_sub(self.tiles.len()));
        self.tiles.resize(len, Tile::default());
    }

    /// For each 256 columns, their tile in each row.
    pub fn bands(&self) -> impl Iterator<Item = &[Tile]> {
        self.tiles.chunks_exact(self.side)
    }

    /// Turns up to 64 rows into a word for each column. `tile` gives the tile of a row, given a band.
    #[inline(always)]
    pub fn columns<'a, R>(
        &self,
        rows: impl Iterator<Item = R> + Clone,
        tile: impl Fn(&[Tile], R) -> Tile,
        blocks: &'a mut Vec<[Tile; 64]>,
    ) -> &'a [u64] {
        blocks.resize(self.side.div_ceil(TILE), [Tile::default(); 64]);
        for (band, block) in self.bands().zip(&mut *blocks) {
            block.iter_mut().zip(rows.clone()).for_each(|(place, row)| *place = tile(band, row));
            transpose(block);
        }
        blocks.as_flattened().as_flattened()
    }
}

/// For each word of a band, its place in the tile, and those of the `columns` that it has.
pub fn lanes<T>(columns: &[T]) -> impl Iterator<Item = (usize, impl Iterator<Item = &T> + Clone)> {
    (0..LANES.min(columns.len())).map(|lane| (lane, columns[lane..].iter().step_by(LANES)))
}

/// Transposes four squares of 64 bits side by side, by swapping ever smaller quarters.
pub fn transpose(block: &mut [Tile; 64]) {
    #[inline(always)]
    fn swap<const HALF: usize>(block: &mut [Tile; 64]) {
        let mask = u64::MAX / ((1 << HALF) + 1);
        for at in 0..32 {
            let upper = at / HALF * 2 * HALF + at % HALF;
            let (mut first, mut second) = (block[upper], block[upper + HALF]);
            for (first, second) in first.iter_mut().zip(&mut second) {
                let change = (*first >> HALF ^ *second) & mask;
                *first ^= change << HALF;
                *second ^= change;
            }
            (block[upper], block[upper + HALF]) = (first, second);
        }
    }
    swap::<32>(block);
    swap::<16>(block);
    swap::<8>(block);
    swap::<4>(block);
    swap::<2>(block);
    swap::<1>(block);
}
