//! The CC2420's registers. They are written out apart from the driver's constants, so that a slip in either shows.

/// What was done that must not be.
pub type Rule = &'static str;

const MDMCTRL0: u8 = 0x11;
const MDMCTRL1: u8 = 0x12;
pub const RSSI: u8 = 0x13;
const TXCTRL: u8 = 0x15;
const RXCTRL1: u8 = 0x17;
const FSCTRL: u8 = 0x18;
const SECCTRL0: u8 = 0x19;
const IOCFG0: u8 = 0x1c;

/// The address, the value after reset, and the bits whose change is modelled. CORR_THR is that of the early
/// chips; later ones start at 20.
const MODELLED: [(u8, u16, u16); 8] = [
    (MDMCTRL0, 0x0ae2, 0x0820),
    (MDMCTRL1, 0x0000, 0x07c0),
    (RSSI, 0xe080, 0xff00),
    (TXCTRL, 0xa0ff, 0x001f),
    (RXCTRL1, 0x0a56, 0x2000),
    (FSCTRL, 0x4165, 0x03ff),
    (SECCTRL0, 0x03c4, 0x0200),
    (IOCFG0, 0x0040, 0x007f),
];

/// The output power in dBm at PA_LEVEL 3, 7, 11 and so on.
const POWERS: [i8; 8] = [-25, -15, -10, -7, -5, -3, -1, 0];

pub struct Registers([u16; MODELLED.len()]);

fn place(address: u8) -> Result<usize, Rule> {
    MODELLED.iter().position(|row| row.0 == address).ok_or("a register was used that is not modelled")
}

impl Registers {
    pub fn after_reset() -> Self {
        Self(MODELLED.map(|(_, value, _)| value))
    }

    pub fn read(&self, address: u8) -> Result<u16, Rule> {
        Ok(self.0[place(address)?])
    }

    pub fn write(&mut self, address: u8, value: u16) -> Result<(), Rule> {
        let index = place(address)?;
        let (_, after_reset, free) = MODELLED[index];
        let read_only = if address == RSSI { 0x00ff } else { 0 };
        if (value ^ after_reset) & !free & !read_only != 0 {
            return Err("a register's reserved or unmodelled bits were changed");
        }
        self.0[index] = value;
        Ok(())
    }

    fn field(&self, address: u8, low: u32, bits: u32) -> u16 {
        self.read(address).map_or(0, |value| value >> low & ((1 << bits) - 1))
    }

    pub fn has_autocrc(&self) -> bool {
        self.field(MDMCTRL0, 5, 1) == 1
    }

    pub fn fifop_threshold(&self) -> usize {
        self.field(IOCFG0, 0, 7).into()
    }

    /// The channel is sure to be clear below this: CCA_THR less CCA_HYST, as the RSSI register counts.
    pub fn cca_threshold(&self) -> i8 {
        (self.field(RSSI, 8, 8) as i8).saturating_sub(self.field(MDMCTRL0, 8, 3) as i8)
    }

    pub fn power(&self) -> i8 {
        POWERS[usize::from(self.field(TXCTRL, 2, 3))]
    }

    /// The frequency in MHz, if the chip is set up to be turned on.
    pub fn calibrate(&self) -> Result<u16, Rule> {
        let megahertz = 2048 + self.field(FSCTRL, 0, 10);
        let rules = [
            ((2405..=2480).contains(&megahertz) && megahertz % 5 == 0, "FREQ is on no channel of 802.15.4"),
            (self.field(MDMCTRL1, 6, 5) == 20, "CORR_THR must be set to 20"),
            (self.field(RXCTRL1, 13, 1) == 1, "RXBPF_LOCUR must be set"),
            (self.field(MDMCTRL0, 11, 1) == 0, "ADR_DECODE is on, which drops damaged frames"),
            (self.field(SECCTRL0, 9, 1) == 0, "RXFIFO_PROTECTION is on, though nothing is decrypted"),
        ];
        rules.into_iter().find(|(holds, _)| !holds).map_or(Ok(megahertz), |(_, rule)| Err(rule))
    }
}
