// Package tune is temporary.
package tune

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"
)

var tuned = map[string]float64{}
var began = time.Now()

func init() {
	for _, kv := range strings.Fields(os.Getenv("TUNE")) {
		k, v, _ := strings.Cut(kv, "=")
		tuned[k], _ = strconv.ParseFloat(v, 64)
	}
}

// Get is temporary.
func Get(name string, value float64) float64 {
	if v, ok := tuned[name]; ok {
		return v
	}
	return value
}

// Trace is temporary.
func Trace(format string, args ...any) {
	if Get("v", 0) > 0 {
		fmt.Fprintf(os.Stderr, "%7.3f "+format+"\n", append([]any{time.Since(began).Seconds()}, args...)...)
	}
}
