// How every PDF sets its text.

// Noto has some accents but not these letters, and would draw each accent over the next letter.
// Left out of its cover, they come whole from Typst's own font.
#let covered = regex("[^[\u{100}-\u{17f}]--[ĀāĂăĐđĒēĚěĨĩĪīŃńŇňŌōŎŏŒœŨũŪūŬŭ]]")
#let fonts = ((name: "Noto Sans JP", covers: covered), "Libertinus Serif")

// A line never breaks inside a Latin word, however wide. A long one in a name or an address may.
#let long-run = regex("[!-~\u{c0}-\u{24f}\u{1e00}-\u{1eff}]{16}")
#let breakable(words) = {
  words.replace(long-run, run => run.text + "\u{200b}").split("\u{200b}").join(h(0.01pt))
}
