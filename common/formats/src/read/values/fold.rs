use unicode_normalization::UnicodeNormalization;

/// Text in lower case and without accents.
pub(in crate::read) fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let bare =
        text.nfkd().filter(|c| !('\u{300}'..='\u{36f}').contains(c)).flat_map(char::to_lowercase);
    let plain = bare.map(|c| match c {
        'ł' => 'l',
        'ı' => 'i',
        'ø' => 'o',
        'đ' => 'd',
        other => other,
    });
    plain.collect::<String>().replace('ß', "ss")
}

/// `mix Minutes 2` for `mixMinutes2`.
pub(in crate::read) fn with_spaces(text: &str) -> String {
    let (mut spaced, mut last) = (String::new(), ' ');
    for c in text.chars() {
        let is_new_word = last.is_lowercase() && c.is_uppercase()
            || last.is_alphabetic() && c.is_ascii_digit()
            || last.is_ascii_digit() && c.is_alphabetic();
        spaced.extend(is_new_word.then_some(' '));
        spaced.push(c);
        last = c;
    }
    spaced
}
