package format

import "errors"

func parseTable(source, Options) (*draft, error) {
	return nil, errors.New("the file is neither JSON nor one of the benchmark formats")
}
