package xlsx

import (
	"archive/zip"
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/robsched/robsched/format/internal/sheet"
	"github.com/robsched/robsched/format/internal/text"
)

// What a spreadsheet can hold.
const (
	maxRows       = 1 << 20
	maxCellLength = 32767
)

const (
	schemas       = "http://schemas.openxmlformats.org/"
	mainSpace     = schemas + "spreadsheetml/2006/main"
	relationSpace = schemas + "officeDocument/2006/relationships"
	partType      = "application/vnd.openxmlformats-officedocument.spreadsheetml."

	// Style 1 is text that stays text when it is edited, style 2 is bold, and those from 3 on are clocks.
	styleSheet = `<styleSheet xmlns="` + mainSpace + `">` +
		`<numFmts count="3"><numFmt numFmtId="164" formatCode="[h]:mm"/><numFmt numFmtId="165" formatCode="[h]:mm:ss"/>` +
		`<numFmt numFmtId="166" formatCode="[mm]:ss"/></numFmts>` +
		`<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>` +
		`<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
		`<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>` +
		`<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs><cellXfs count="6">` +
		`<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>` +
		`<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>` +
		`<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/>` +
		`<xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>` +
		`<xf numFmtId="165" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>` +
		`<xf numFmtId="166" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/></cellXfs>` +
		`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`
)

// Table is a sheet to be written. Its first row is the header. Its cells are
// of the kinds Text, Number and Seconds.
type Table struct {
	Name string
	Rows [][]sheet.Cell
	// Minutes shows seconds as minutes and seconds, not as hours and minutes.
	Minutes bool
}

// Write writes a workbook. No cell of it is a formula.
func Write(w io.Writer, tables ...Table) error {
	var types, sheets, links strings.Builder
	for i, t := range tables {
		if err := t.check(); err != nil {
			return err
		}
		fmt.Fprintf(&types, `<Override PartName="/xl/worksheets/sheet%d.xml" ContentType="%sworksheet+xml"/>`, i+1, partType)
		fmt.Fprintf(&sheets, `<sheet name="%s" sheetId="%d" r:id="rId%[2]d"/>`, escape(t.Name), i+1)
		links.WriteString(link(i+1, "worksheet", fmt.Sprintf("worksheets/sheet%d.xml", i+1)))
	}
	const relationships = `<Relationships xmlns="` + schemas + `package/2006/relationships">%s</Relationships>`
	archive := zip.NewWriter(w)
	for _, part := range [...][2]string{
		{"[Content_Types].xml", `<Types xmlns="` + schemas + `package/2006/content-types">` +
			`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
			`<Default Extension="xml" ContentType="application/xml"/>` +
			`<Override PartName="/xl/workbook.xml" ContentType="` + partType + `sheet.main+xml"/>` +
			`<Override PartName="/xl/styles.xml" ContentType="` + partType + `styles+xml"/>` + types.String() + `</Types>`},
		{"_rels/.rels", fmt.Sprintf(relationships, link(1, "officeDocument", "xl/workbook.xml"))},
		{"xl/workbook.xml", `<workbook xmlns="` + mainSpace + `" xmlns:r="` + relationSpace + `">` +
			`<bookViews><workbookView/></bookViews><sheets>` + sheets.String() + `</sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", fmt.Sprintf(relationships, links.String()+link(len(tables)+1, "styles", "styles.xml"))},
		{"xl/styles.xml", styleSheet},
	} {
		if err := writePart(archive, part[0], func(p printer) { p("%s", part[1]) }); err != nil {
			return err
		}
	}
	for i, t := range tables {
		if err := writePart(archive, fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1), t.print); err != nil {
			return err
		}
	}
	return archive.Close()
}

func link(id int, kind, target string) string {
	return fmt.Sprintf(`<Relationship Id="rId%d" Type="%s/%s" Target="%s"/>`, id, relationSpace, kind, target)
}

type printer func(format string, args ...any)

func writePart(archive *zip.Writer, name string, body func(printer)) error {
	// A fixed date makes equal tables give equal files.
	epoch := time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)
	w, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: epoch})
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	p := func(format string, args ...any) { _, _ = fmt.Fprintf(out, format, args...) } // Flush reports the first error
	p(xml.Header)
	body(p)
	return out.Flush()
}

func (t Table) check() error {
	if len(t.Rows) > maxRows {
		return fmt.Errorf("%d rows are above the %d that a spreadsheet holds; write CSV or JSON", len(t.Rows), maxRows)
	}
	for _, row := range t.Rows {
		for _, c := range row {
			if len(c.Text) > maxCellLength && len(utf16.Encode([]rune(c.Text))) > maxCellLength {
				return fmt.Errorf("%s is longer than the %d characters that a cell holds; write CSV or JSON", text.Quote(c.Text), maxCellLength)
			}
		}
	}
	return nil
}

func (t Table) print(p printer) {
	const narrowest, widest, margin = 8, 60, 3
	p(`<worksheet xmlns="%s"><sheetViews><sheetView workbookViewId="0">`, mainSpace)
	p(`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews><cols>`)
	for column := range t.Rows[0] {
		width := narrowest
		for _, row := range t.Rows {
			width = max(width, utf8.RuneCountInString(row[column].Text))
		}
		p(`<col min="%d" max="%[1]d" width="%d" customWidth="1"/>`, column+1, min(width, widest)+margin)
	}
	p(`</cols><sheetData>`)
	for i, row := range t.Rows {
		style := 1
		if i == 0 {
			style = 2
		}
		p(`<row r="%d">`, i+1)
		for column, c := range row {
			switch place := columnName(column) + strconv.Itoa(i+1); c.Kind {
			case sheet.Number:
				p(`<c r="%s"><v>%s</v></c>`, place, c.Text)
			case sheet.Seconds:
				seconds, _ := strconv.ParseFloat(c.Text, 64) // the caller's own number
				p(`<c r="%s" s="%d"><v>%s</v></c>`, place, t.clockStyle(seconds), strconv.FormatFloat(seconds/(24*3600), 'f', -1, 64))
			default:
				p(`<c r="%s" s="%d" t="inlineStr"><is><t xml:space="preserve">%s</t></is></c>`, place, style, escape(c.Text))
			}
		}
		p(`</row>`)
	}
	p(`</sheetData></worksheet>`)
}

func (t Table) clockStyle(seconds float64) int {
	switch {
	case t.Minutes:
		return 5
	case math.Mod(seconds, 60) != 0:
		return 4
	}
	return 3
}

// columnName returns A for 0, and AA for 26.
func columnName(column int) string {
	if column < 26 {
		return string(rune('A' + column))
	}
	return columnName(column/26-1) + columnName(column%26)
}
