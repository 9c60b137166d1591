//! The values of the errors, once their places are known.
//!
//! Syndrome `i` is the sum over the errors of a term times place^`i`, a Vandermonde system. Björck and Pereyra's method
//! solves it where it lies: the places are taken out one by one, and then each difference is divided out.

/// Replaces the first syndromes, one for each of the different `places`, by those terms. The field is given by its
/// `order`, the `log` of an element and the `product` of two logarithms.
pub fn solve(
    places: &[u16],
    sums: &mut [u16],
    order: u16,
    log: impl Fn(u16) -> u16,
    product: impl Fn(u16, u16) -> u16,
) {
    let places = &places[..sums.len()];
    let (mut left, mut rest) = (places, &mut *sums);
    while let ([place, later_places @ ..], [first, later @ ..]) = (left, rest) {
        let (power, mut earlier) = (log(*place), *first);
        for sum in later.iter_mut() {
            earlier = core::mem::replace(sum, *sum ^ product(log(earlier), power));
        }
        (left, rest) = (later_places, later);
    }
    for stage in (1..sums.len()).rev() {
        let (mut rest, mut these, mut others) =
            (&mut sums[stage..], &places[stage..], &places[..places.len() - stage]);
        let mut quotient = 0;
        while let ([earlier @ .., sum], [before_this @ .., this], [before_other @ .., other]) =
            (rest, these, others)
        {
            let later = quotient;
            quotient = product(log(*sum), order - log(this ^ other));
            *sum = quotient ^ later;
            (rest, these, others) = (earlier, before_this, before_other);
        }
        sums[stage - 1] ^= quotient;
    }
}
