package xlsx

import (
	"encoding/xml"
	"strconv"
	"strings"
)

// display is what a number format makes of a number.
type display uint8

const (
	asNumber display = iota
	asDuration
	asDate
	asPercentage
)

func (w *Workbook) readStyles(name string) error {
	custom := map[string]display{}
	var section string
	return w.walk(name, func(token xml.Token) error {
		e, _ := token.(xml.StartElement)
		switch id := attribute(e, "numFmtId"); {
		case e.Name.Local == "cellXfs" || e.Name.Local == "cellStyleXfs" || e.Name.Local == "dxfs":
			section = e.Name.Local
		case e.Name.Local == "numFmt" && section != "dxfs":
			custom[id] = customDisplay(attribute(e, "formatCode"))
		case e.Name.Local == "xf" && section == "cellXfs":
			d, ok := custom[id]
			if !ok {
				d = builtInDisplay(id)
			}
			w.styles = append(w.styles, d)
		}
		return nil
	})
}

func builtInDisplay(id string) display {
	switch n, _ := strconv.Atoi(id); {
	case n == 9 || n == 10:
		return asPercentage
	case n >= 18 && n <= 21 || n == 32 || n == 33 || n >= 45 && n <= 47:
		return asDuration
	case n >= 14 && n <= 22 || n >= 27 && n <= 36 || n >= 50 && n <= 58:
		return asDate
	}
	return asNumber
}

// customDisplay goes by the letters of a format code that are not literal text.
func customDisplay(code string) display {
	var letters []byte
	code = strings.ReplaceAll(strings.ToLower(code), "general", "0")
	for code != "" && code[0] != ';' {
		c := code[0]
		code = code[1:]
		switch c {
		case '"':
			_, code, _ = strings.Cut(code, `"`)
		case '\\', '_', '*':
			code = code[min(1, len(code)):]
		case '[':
			var inner string
			if inner, code, _ = strings.Cut(code, "]"); inner != "" && strings.Trim(inner, "hms") == "" {
				return asDuration
			}
		default:
			letters = append(letters, c)
		}
	}
	switch s := string(letters); {
	case strings.Contains(s, "y"):
		return asDate
	case strings.ContainsAny(s, "hs"):
		return asDuration
	case strings.ContainsAny(s, "dm"):
		return asDate
	case strings.Contains(s, "%"):
		return asPercentage
	}
	return asNumber
}
