//! `leonid_vprintf`.

use core::ffi::{CStr, c_char};
use core::fmt::{self, Arguments, Write};

use leonid_rtos::Console;

/// More digits than a `double` has. Rust's formatting refuses very large precisions.
const LONGEST_PRECISION: usize = 1100;

/// On 32-bit SPARC, a `va_list` points to the arguments' words, with no padding.
struct VaList(*const u32);

impl VaList {
    fn word(&mut self) -> u32 {
        // SAFETY: the caller passes an argument for each conversion.
        let word = unsafe { self.0.read() };
        self.0 = self.0.wrapping_add(1);
        word
    }

    fn two_words(&mut self) -> u64 {
        u64::from(self.word()) << 32 | u64::from(self.word())
    }
}

/// What stands between a `%` and its letter.
#[derive(Default)]
struct Field {
    is_left: bool,
    has_zeros: bool,
    has_base: bool,
    plus: &'static str,
    width: usize,
    precision: Option<usize>,
    bits: u32,
}

fn skip(text: &mut &[u8], prefix: &[u8]) -> bool {
    text.strip_prefix(prefix).inspect(|rest| *text = rest).is_some()
}

fn number(text: &mut &[u8], arguments: &mut VaList) -> i32 {
    if skip(text, b"*") {
        return arguments.word() as i32;
    }
    let mut value = 0i32;
    while let [digit @ b'0'..=b'9', rest @ ..] = *text {
        (value, *text) = (value.saturating_mul(10).saturating_add((digit - b'0').into()), rest);
    }
    value
}

impl Field {
    fn read(text: &mut &[u8], arguments: &mut VaList) -> Self {
        let mut field = Self::default();
        while let [flag, rest @ ..] = *text {
            match flag {
                b'-' => field.is_left = true,
                b'0' => field.has_zeros = true,
                b'#' => field.has_base = true,
                b'+' => field.plus = "+",
                b' ' => field.plus = field.plus.max(" "),
                _ => break,
            }
            *text = rest;
        }
        let width = number(text, arguments);
        field.is_left |= width < 0;
        field.width = width.unsigned_abs() as usize;
        field.precision =
            skip(text, b".").then(|| number(text, arguments).try_into().ok()).flatten();
        let lengths: [(&[u8], u32); 7] =
            [(b"ll", 64), (b"j", 64), (b"hh", 8), (b"h", 16), (b"l", 32), (b"z", 32), (b"t", 32)];
        field.bits = lengths.iter().find(|it| skip(text, it.0)).map_or(32, |it| it.1);
        field
    }

    fn pad(&self, prefix: &str, length: usize, write: &dyn Fn()) {
        let fill = |letter| (prefix.len() + length..self.width).for_each(|_| Console.write(letter));
        if !self.is_left && !self.has_zeros {
            fill(b" ");
        }
        Console.write(prefix.as_bytes());
        if !self.is_left && self.has_zeros {
            fill(b"0");
        }
        write();
        if self.is_left {
            fill(b" ");
        }
    }

    fn print_bytes(&self, bytes: &[u8]) {
        self.pad("", bytes.len(), &|| Console.write(bytes));
    }

    fn print(&self, prefix: &str, digits: Arguments<'_>) {
        struct Length(usize);
        impl Write for Length {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0 += text.len();
                Ok(())
            }
        }
        let mut length = Length(0);
        let _ = length.write_fmt(digits);
        self.pad(prefix, length.0, &|| Console.print(digits));
    }

    fn print_integer(mut self, letter: u8, arguments: &mut VaList) {
        let whole = if self.bits == 64 { arguments.two_words() } else { arguments.word().into() };
        let unused = 64 - self.bits;
        let (value, signed) = (whole << unused >> unused, (whole << unused) as i64 >> unused);
        let digits = self.precision.unwrap_or(1).min(LONGEST_PRECISION);
        self.has_zeros &= self.precision.is_none();
        let base = |prefix| if self.has_base && value != 0 { prefix } else { "" };
        let sign = if signed < 0 { "-" } else { self.plus };
        match letter {
            _ if value == 0 && digits == 0 => self.print_bytes(b""),
            b'u' => self.print("", format_args!("{value:0digits$}")),
            b'o' => self.print(base("0"), format_args!("{value:0digits$o}")),
            b'x' => self.print(base("0x"), format_args!("{value:0digits$x}")),
            b'X' => self.print(base("0X"), format_args!("{value:0digits$X}")),
            b'p' => self.print("0x", format_args!("{value:x}")),
            _ => self.print(sign, format_args!("{:0digits$}", signed.unsigned_abs())),
        }
    }

    /// Never in line, so that no other conversion touches the FPU.
    #[inline(never)]
    fn print_double(&self, bits: u64) {
        let sign = if bits >> 63 == 0 { self.plus } else { "-" };
        let digits = self.precision.unwrap_or(6).min(LONGEST_PRECISION);
        self.print(sign, format_args!("{:.digits$}", f64::from_bits(bits << 1 >> 1)));
    }

    fn print_string(&self, start: *const u8) {
        let start = if start.is_null() { c"(null)".as_ptr().cast() } else { start };
        let most = self.precision.unwrap_or(usize::MAX);
        // SAFETY: the string has a terminator, or as many bytes as the precision.
        let length = (0..most).take_while(|&index| unsafe { *start.add(index) } != 0).count();
        // SAFETY: these bytes were just read.
        self.print_bytes(unsafe { crate::board::bytes(start, length) });
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn leonid_vprintf(format: *const c_char, arguments: *const u32) {
    // SAFETY: the header asks for a string.
    let mut text = unsafe { CStr::from_ptr(format) }.to_bytes();
    let arguments = &mut VaList(arguments);
    while let Some(percent) = text.iter().position(|&byte| byte == b'%') {
        Console.write(&text[..percent]);
        text = &text[percent..];
        let mut rest = &text[1..];
        let field = Field::read(&mut rest, arguments);
        let Some((&letter, rest)) = rest.split_first() else { break };
        match letter {
            b'%' => Console.write(b"%"),
            b'c' => field.print_bytes(&[arguments.word() as u8]),
            b's' => field.print_string(arguments.word() as *const u8),
            b'f' => field.print_double(arguments.two_words()),
            b'd' | b'i' | b'u' | b'o' | b'x' | b'X' | b'p' => {
                field.print_integer(letter, arguments)
            }
            // Its argument has an unknown size, so those after it cannot be found.
            _ => break,
        }
        text = rest;
    }
    Console.write(text);
}
