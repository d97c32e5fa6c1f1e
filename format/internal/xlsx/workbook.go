// Package xlsx reads and writes the small part of the xlsx format that tables need.
//
// It streams each sheet together with the type and number format of its cells,
// which excelize offers only after laying the whole sheet out in memory.
package xlsx

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/robsched/robsched/format/internal/text"
)

const (
	// maxUnpacked limits the parts that are read, taken together, and the text of one sheet.
	maxUnpacked = 256 << 20
	// A part above smallPart bytes may unpack to maxRatio times its packed
	// size. Spreadsheets reach a ratio of about 30.
	smallPart = 8 << 20
	maxRatio  = 200
	maxSheets = 1000
)

var errUnpacked = fmt.Errorf("the workbook unpacks to more than the limit of %d MiB", maxUnpacked>>20)

// Workbook is an open xlsx file.
type Workbook struct {
	Sheets []Sheet

	parts    map[string]*zip.File // by lower-case name
	unpacked uint64
	shared   []string
	styles   []style
	// uncalculated means that the saved values of formulas are not to be trusted.
	uncalculated bool
	// from1904 means that dates count from that year.
	from1904 bool
}

// Sheet is one worksheet.
type Sheet struct {
	Name   string
	Hidden bool

	book *Workbook
	part *zip.File
}

// Open reads the list of sheets and what they share.
func Open(data []byte) (*Workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(err)
	}
	w := &Workbook{parts: map[string]*zip.File{}}
	for _, f := range archive.File {
		w.parts[strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))] = f
	}
	var main string
	if w.parts["_rels/.rels"] != nil {
		err = w.relations("", func(_, kind, target string) error {
			if kind == "officeDocument" {
				main = target
			}
			return nil
		})
	}
	if err != nil {
		return nil, err
	}
	if !strings.HasSuffix(main, "workbook.xml") {
		return nil, errors.New("this zip archive is not an xlsx workbook; save the table as xlsx or CSV")
	}
	return w, w.load(main)
}

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged or cut off: %s", text.Quote(err.Error()))
}

func (w *Workbook) load(main string) error {
	worksheets := map[string]string{}
	err := w.relations(main, func(id, kind, target string) error {
		switch kind {
		case "worksheet":
			worksheets[id] = target
		case "sharedStrings":
			return w.readShared(target)
		case "styles":
			return w.readStyles(target)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return w.walk(main, func(token xml.Token) error {
		e, _ := token.(xml.StartElement)
		if e.Name.Local == "workbookPr" {
			w.from1904 = isTrue(attribute(e, "date1904"))
		}
		if e.Name.Local == "calcPr" {
			completed := attribute(e, "calcCompleted")
			w.uncalculated = isTrue(attribute(e, "fullCalcOnLoad")) || completed != "" && !isTrue(completed)
		}
		target, ok := worksheets[attribute(e, "id")]
		if e.Name.Local != "sheet" || !ok {
			return nil
		}
		if len(w.Sheets) == maxSheets {
			return fmt.Errorf("the workbook is above the limit of %d sheets", maxSheets)
		}
		part, err := w.findWithinLimits(target)
		hidden := strings.HasSuffix(attribute(e, "state"), "idden")
		w.Sheets = append(w.Sheets, Sheet{Name: attribute(e, "name"), Hidden: hidden, book: w, part: part})
		return err
	})
}

// relations visits the links from a part, or from the package if owner is "".
func (w *Workbook) relations(owner string, visit func(id, kind, target string) error) error {
	folder, name := path.Split(owner)
	return w.walk(folder+"_rels/"+name+".rels", func(token xml.Token) error {
		e, _ := token.(xml.StartElement)
		if e.Name.Local != "Relationship" {
			return nil
		}
		target, absolute := strings.CutPrefix(attribute(e, "Target"), "/")
		if !absolute {
			target = path.Join(folder, target)
		}
		return visit(attribute(e, "Id"), path.Base(attribute(e, "Type")), target)
	})
}

// findWithinLimits finds a part and counts its size against the limits. Package zip
// refuses a part that turns out longer than it declares.
func (w *Workbook) findWithinLimits(name string) (*zip.File, error) {
	part := w.parts[strings.ToLower(name)]
	if part == nil {
		return nil, damaged(fmt.Errorf("%s is missing", name))
	}
	const leastCost = 32 << 10 // of opening a part, so that countless empty ones count too
	size := part.UncompressedSize64
	if w.unpacked += max(min(size, maxUnpacked+1), leastCost); w.unpacked > maxUnpacked {
		return nil, errUnpacked
	}
	if size > smallPart && size/maxRatio > part.CompressedSize64 {
		return nil, fmt.Errorf("the workbook unpacks to more than the limit of %d times its size", maxRatio)
	}
	return part, nil
}

func (w *Workbook) walk(name string, visit func(xml.Token) error) error {
	part, err := w.findWithinLimits(name)
	if err != nil {
		return err
	}
	return walkPart(part, visit)
}

// walkPart visits the XML tokens of a part. It keeps no stack, so depth costs nothing.
func walkPart(part *zip.File, visit func(xml.Token) error) error {
	r, err := part.Open()
	if err != nil {
		return damaged(err)
	}
	defer func() { _ = r.Close() }()
	decoder, depth := xml.NewDecoder(r), 0
	for {
		token, err := decoder.RawToken()
		switch {
		case errors.Is(err, io.EOF) && depth == 0:
			return nil
		case err != nil:
			return damaged(err)
		}
		switch token.(type) {
		case xml.StartElement:
			depth++
		case xml.EndElement:
			depth--
		}
		if err := visit(token); err != nil {
			return err
		}
	}
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func isTrue(value string) bool { return value == "1" || value == "true" }
