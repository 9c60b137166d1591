//! GF(2^m) by tables of powers and logarithms. An element is a `u16`; its logarithm is a [`Log`].

pub const MIN_DEGREE: u8 = 3;
/// The largest field that the core's own decoders take.
pub const MAX_DEGREE: u8 = 13;
/// The largest that a [`Code`](super::Code) can name, for a host's decoders.
pub const MAX_HOST_DEGREE: u8 = 15;

/// The field polynomial used unless another is given, for a degree from 3 to 15.
pub const fn default_poly(degree: u8) -> u16 {
    const POLYS: [u16; 13] =
        [0xb, 0x13, 0x25, 0x43, 0x89, 0x11d, 0x211, 0x409, 0x805, 0x1053, 0x201b, 0x402b, 0x8003];
    POLYS[(degree - MIN_DEGREE) as usize]
}

/// The number of elements other than zero, 2^m - 1.
pub const fn order(degree: u8) -> u16 {
    (1 << degree) - 1
}

const fn times_alpha(element: u16, degree: u8, poly: u16) -> u16 {
    let doubled = element << 1;
    if doubled > order(degree) { doubled ^ poly } else { doubled }
}

/// Whether the powers of x modulo `poly` run through every element of GF(2^degree).
pub const fn is_primitive(degree: u8, poly: u16) -> bool {
    if degree < MIN_DEGREE || degree > MAX_HOST_DEGREE || poly >> degree != 1 {
        return false;
    }
    let (mut element, mut period) = (2, 1);
    while element != 1 && period < order(degree) {
        element = times_alpha(element, degree, poly);
        period += 1;
    }
    element == 1 && period == order(degree)
}

/// A power of alpha, less than the field's order; or [`Log::OF_ZERO`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Log(pub u16);

impl Log {
    /// Lies past every table of powers, even in a sum, so the one check of an index also finds a factor of zero.
    pub const OF_ZERO: Self = Self(0x4000);
}

/// Set in a sum of [`Field::halves`] where the quadratic has no root.
const NO_ROOT: u16 = 0x8000;

/// A view of the tables that [`Field::fill`] wrote.
#[derive(Clone, Copy)]
pub struct Field<'t> {
    /// Two periods, so that a sum of two logarithms needs no reduction.
    powers: &'t [u16],
    logs: &'t [u16],
    /// y^2 + y is linear in y, so a root of y^2 + y = c is the sum of these, one for each bit of c.
    halves: &'t [u16],
    order: u16,
}

impl<'t> Field<'t> {
    /// For a code that has no field.
    pub const EMPTY: Self = Self { powers: &[], logs: &[], halves: &[], order: 0 };

    pub const fn table_len(degree: u8) -> usize {
        3 * order(degree) as usize + 1 + degree as usize
    }

    pub const fn fill(degree: u8, poly: u16, table: &mut [u16]) {
        Self::fill_by_steps(degree, poly, 1, table);
    }

    /// Takes x^`step` for alpha, which must generate the field too.
    pub const fn fill_by_steps(degree: u8, poly: u16, step: u16, table: &mut [u16]) {
        let (powers, rest) = table.split_at_mut(2 * order(degree) as usize);
        let (logs, halves) = rest.split_at_mut(1 << degree);
        let (mut element, mut power, period) = (1, 0, order(degree) as usize);
        logs[0] = Log::OF_ZERO.0;
        while power < period {
            (powers[power], powers[period + power], logs[element as usize]) =
                (element, element, power as u16);
            let mut steps = 0;
            while steps < step {
                (element, steps) = (times_alpha(element, degree, poly), steps + 1);
            }
            power += 1;
        }
        // Half of all elements have no root. Any two of those sum to one that has, so each such bit is paired with
        // the first, and the marks of an even number of them cancel.
        let (mut bit, mut rootless) = (0, 0);
        while bit < degree as usize {
            halves[bit] = match Self::search_root(powers, 1 << bit) {
                Some(root) => root,
                None => {
                    rootless = if rootless == 0 { 1 << bit } else { rootless };
                    NO_ROOT
                        | if let Some(root) = Self::search_root(powers, 1 << bit ^ rootless) {
                            root
                        } else {
                            0
                        }
                }
            };
            bit += 1;
        }
    }

    const fn search_root(powers: &[u16], constant: u16) -> Option<u16> {
        let mut power = 0;
        while 2 * power < powers.len() {
            if powers[2 * power] ^ powers[power] == constant {
                return Some(powers[power]);
            }
            power += 1;
        }
        None
    }

    pub const fn view(degree: u8, table: &'t [u16]) -> Self {
        let (powers, rest) = table.split_at(2 * order(degree) as usize);
        let (logs, halves) = rest.split_at(1 << degree);
        Self { powers, logs, halves: halves.split_at(degree as usize).0, order: order(degree) }
    }

    pub const fn order(&self) -> u16 {
        self.order
    }

    #[inline]
    pub const fn power(&self, log: Log) -> u16 {
        self.powers[log.0 as usize]
    }

    #[inline(always)]
    pub const fn log(&self, element: u16) -> Log {
        Log(self.logs[element as usize])
    }

    /// The logarithm of the product.
    pub fn add(&self, a: Log, b: Log) -> Log {
        let sum = a.0 + b.0;
        Log(if sum >= self.order { sum - self.order } else { sum })
    }

    /// The logarithm of the quotient.
    pub fn subtract(&self, a: Log, b: Log) -> Log {
        Log(if a.0 >= b.0 { a.0 - b.0 } else { a.0 + self.order - b.0 })
    }

    /// The logarithm of the `exponent`-th power, by doubling, as a node may have no multiplier.
    pub fn raise(&self, mut base: Log, mut exponent: u16) -> Log {
        let mut result = Log(0);
        while exponent != 0 {
            if exponent & 1 != 0 {
                result = self.add(result, base);
            }
            base = self.add(base, base);
            exponent >>= 1;
        }
        result
    }

    /// The product of two elements, given by their logarithms. Either may be zero.
    #[inline(always)]
    pub fn product(&self, a: Log, b: Log) -> u16 {
        self.powers.get(usize::from(a.0 + b.0)).copied().unwrap_or(0)
    }

    /// `element` times the element whose logarithm is `factor`.
    #[inline(always)]
    pub fn scale(&self, element: u16, factor: Log) -> u16 {
        self.product(self.log(element), factor)
    }

    #[inline]
    pub fn multiply(&self, a: u16, b: u16) -> u16 {
        self.scale(a, self.log(b))
    }

    /// The factor that divides by an element other than zero. For 1 it is the order itself, which only
    /// [`Field::product`] and [`Field::scale`] take.
    pub fn inverse(&self, divisor: Log) -> Log {
        Log(self.order - divisor.0)
    }

    /// Gives `first`, `first ratio`, `first ratio^2` and so on.
    fn series(&self, first: Log, ratio: Log) -> impl FnMut() -> u16 {
        let (period, mut log) = (&self.powers[..self.order.into()], usize::from(first.0));
        move || {
            while log >= period.len() {
                log -= period.len();
            }
            let term = period[log];
            log += usize::from(ratio.0);
            term
        }
    }

    /// Adds two such series to `sums` in one pass, each given by its first term and its ratio.
    #[inline(never)]
    pub fn add_two_series(&self, sums: &mut [u16], one: (Log, Log), other: (Log, Log)) {
        let (mut one, mut other) = (self.series(one.0, one.1), self.series(other.0, other.1));
        sums.iter_mut().for_each(|sum| *sum ^= one() ^ other());
    }

    /// Adds one such series to `sums`.
    pub fn add_series(&self, sums: &mut [u16], first: Log, ratio: Log) {
        let mut next = self.series(first, ratio);
        sums.iter_mut().for_each(|sum| *sum ^= next());
    }

    /// A root of y^2 + y = `constant`, if there is one. The other is one more.
    pub fn quadratic_root(&self, mut constant: u16) -> Option<u16> {
        let mut root = 0;
        for half in self.halves {
            if constant & 1 != 0 {
                root ^= half;
            }
            constant >>= 1;
        }
        (root & NO_ROOT == 0).then_some(root)
    }

    /// Multiplies by `1 + root x` a polynomial held lowest power first, whose last coefficient is still zero.
    /// Read highest power first, the same coefficients are the product with `x + root`.
    #[inline(never)]
    pub fn include_root(&self, polynomial: &mut [u16], root: Log) {
        let mut earlier = 0;
        for coefficient in polynomial {
            earlier = core::mem::replace(coefficient, *coefficient ^ self.scale(earlier, root));
        }
    }
}
