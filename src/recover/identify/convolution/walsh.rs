//! The Walsh-Hadamard transform of a long vector with few terms.

/// The transform of one term over so many places is a row of a table, so that no step is shorter than a vector.
const ROW: usize = 32;

const SIGNS: [[i32; ROW]; ROW] = {
    let (mut signs, mut index) = ([[1; ROW]; ROW], 0);
    while index < ROW * ROW {
        if ((index / ROW) & (index % ROW)).count_ones() % 2 == 1 {
            signs[index / ROW][index % ROW] = -1;
        }
        index += 1;
    }
    signs
};

/// Transforms the sum of `terms`, each a place and a value, and gives the sum of its squares. `sums` are zeros at
/// first, and a power of two of them.
pub fn transform(terms: &[(usize, i32)], sums: &mut [i32]) -> i32 {
    terms.iter().for_each(|&(place, value)| sums[place] += value);
    let merged: Vec<(usize, i32)> =
        terms.iter().map(|&(place, _)| (place, std::mem::take(&mut sums[place]))).collect();
    for &(place, value) in merged.iter().filter(|&&(_, value)| value != 0) {
        let row = &mut sums[place / ROW * ROW..][..ROW];
        row.iter_mut().zip(&SIGNS[place % ROW]).for_each(|(sum, sign)| *sum += sign * value);
    }
    join_rows(sums);
    merged.iter().map(|(_, value)| value * value).sum()
}

fn join_rows(values: &mut [i32]) {
    if values.len() <= ROW {
        return;
    }
    let (low, high) = values.split_at_mut(values.len() / 2);
    if low.len() == ROW {
        return low.iter_mut().zip(high).for_each(|(a, b)| (*a, *b) = (*a + *b, *a - *b));
    }
    // Two steps in one pass.
    let ((first, second), (third, fourth)) =
        (low.split_at_mut(low.len() / 2), high.split_at_mut(high.len() / 2));
    [&mut *first, second, third, fourth].into_iter().for_each(join_rows);
    for ((a, b), (c, d)) in first.iter_mut().zip(second).zip(third.iter_mut().zip(fourth)) {
        let ((ab, a_b), (cd, c_d)) = ((*a + *b, *a - *b), (*c + *d, *c - *d));
        (*a, *b, *c, *d) = (ab + cd, a_b + c_d, ab - cd, a_b - c_d);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_sum_is_the_correlation_with_its_mask() {
        for len in [512, 1024] {
            let (terms, mut sums) = ([(3, 1), (77, -1), (3, 1), (500, 1), (301, -1), (301, 1)], vec![0; len]);
            assert_eq!(transform(&terms, &mut sums), 6);
            for (mask, &sum) in sums.iter().enumerate() {
                let signed = |&(place, value): &(usize, i32)| {
                    if (place & mask).count_ones() % 2 == 0 { value } else { -value }
                };
                assert_eq!(sum, terms.iter().map(signed).sum::<i32>());
            }
        }
    }
}
