// Package text turns the bytes of a file into clean UTF-8.
package text

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\ufeff"

// wideEncoding is an encoding whose code units take more than one byte.
type wideEncoding struct {
	name     string
	mark     string
	low      int // where the low byte stands in a code unit
	encoding encoding.Encoding
}

// UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
var wides = [...]wideEncoding{
	{"UTF-32LE", "\xff\xfe\x00\x00", 0, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"UTF-32BE", "\x00\x00\xfe\xff", 3, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"UTF-16LE", "\xff\xfe", 0, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"UTF-16BE", "\xfe\xff", 1, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// Decode returns data as UTF-8 with "\n" line ends and no byte-order mark.
// Unicode encodings are recognised. Any other text is in the named code page;
// with no name it is taken as Windows-1252, and guessed is true.
func Decode(data []byte, codePage string) (s string, guessed bool, err error) {
	page, err := lookUp(codePage)
	if err != nil {
		return "", false, err
	}
	switch w := findWideEncoding(data); {
	case w != nil:
		if len(data)%len(w.mark) != 0 {
			return "", false, fmt.Errorf("the file is cut off in the middle of a %s character", w.name)
		}
		data, err = w.encoding.NewDecoder().Bytes(data)
	case bytes.IndexByte(data, 0) >= 0:
	case page != nil && !bytes.HasPrefix(data, []byte(byteOrderMark)):
		data, err = page.NewDecoder().Bytes(data)
	case utf8.Valid(data):
	case codePage != "" || bytes.HasPrefix(data, []byte(byteOrderMark)):
		err = fmt.Errorf("line %d: the file is declared to be UTF-8, but this line is not", firstInvalidLine(data))
	default:
		data, guessed = decodeMixed1252(data), true
	}
	if err != nil {
		return "", false, err
	}
	if at := bytes.IndexByte(data, 0); at >= 0 {
		return "", false, fmt.Errorf("line %d: there is a NUL character, so the file is neither text nor an xlsx workbook",
			1+bytes.Count(data[:at], []byte("\n")))
	}
	return clean(string(data)), guessed, nil
}

// decodeMixed1252 reads each byte that is not UTF-8 as Windows-1252. Text in that code page
// hardly ever forms a UTF-8 sequence, while files that mix the two are common.
func decodeMixed1252(data []byte) []byte {
	mended := make([]byte, 0, len(data))
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		mended, data = utf8.AppendRune(mended, r), data[size:]
	}
	return mended
}

func clean(s string) string {
	s = strings.TrimLeft(s, byteOrderMark)
	s = strings.TrimSuffix(s, "\x1a") // the end-of-file mark of DOS
	if strings.Contains(s, "\r") {
		// Text-mode output of "\r\n" on Windows doubles the "\r".
		s = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(s)
	}
	return s
}

// findWideEncoding goes by the byte-order mark or, failing that, by where the zero
// bytes of ASCII characters stand.
func findWideEncoding(data []byte) *wideEncoding {
	for i, w := range wides {
		if bytes.HasPrefix(data, []byte(w.mark)) {
			return &wides[i]
		}
	}
	const sample = 1024
	head := data[:min(len(data), sample)]
	for i, w := range wides {
		size, ascii := len(w.mark), 0
		for at := 0; at+size <= len(head); at += size {
			if head[at+w.low] != 0 && bytes.Count(head[at:at+size], []byte{0}) == size-1 {
				ascii++
			}
		}
		if 2*ascii > len(head)/size {
			return &wides[i]
		}
	}
	return nil
}

// lookUp finds a code page. It returns nil for Unicode and for "".
func lookUp(name string) (encoding.Encoding, error) {
	key := Fold(name)
	if key == "" || strings.HasPrefix(key, "utf") {
		return nil, nil
	}
	aliases := map[string]string{
		"latin1": "iso88591", "latin2": "iso88592", "latin9": "iso885915", "macroman": "macintosh",
		"cp932": "shiftjis", "sjis": "shiftjis", "cp936": "gbk", "gb2312": "gbk", "cp949": "euckr", "cp950": "big5",
	}
	if alias, ok := aliases[key]; ok {
		key = alias
	}
	id := strings.TrimPrefix(key, "cp")
	for _, page := range slices.Concat(charmap.All, japanese.All, korean.All, simplifiedchinese.All, traditionalchinese.All) {
		if known := Fold(fmt.Sprint(page)); known == key || known == "windows"+id || known == "ibmcodepage"+id {
			return page, nil
		}
	}
	return nil, fmt.Errorf("--encoding %s is unknown; use a name such as utf-8, windows-1250, iso-8859-2, cp850, shift-jis or gbk", Quote(name))
}

func firstInvalidLine(data []byte) int {
	n := 1
	for line := range bytes.Lines(data) {
		if !utf8.Valid(line) {
			break
		}
		n++
	}
	return n
}
