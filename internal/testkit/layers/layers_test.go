package layers

import (
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const (
	module = "github.com/robsched/robsched"
	root   = "."
	purego = "github.com/ebitengine/purego"
)

// mayImport lists, for each public package, the public packages that it may
// import, directly or by way of internal ones.
var mayImport = map[string][]string{
	root:           {},
	"lp":           {},
	"verify":       {root},
	"format":       {root},
	"gen":          {root},
	"approx":       {root, "lp"},
	"eptas":        {root, "lp", "approx"},
	"milp":         {root, "lp", "approx", "verify"},
	"verify/audit": {root, "gen", "milp", "verify"},
}

// selfContained packages import nothing beyond their list and the standard
// library. Above all, the checker shares no code with the search.
var selfContained = map[string][]string{root: {}, "lp": {purego}, "verify": {root}}

// graph maps each library package to its imports outside the standard library.
// Packages of this module go by their folders.
type graph map[string][]string

// readGraph reads every file but tests, whatever system it is built for.
func readGraph(t *testing.T) graph {
	t.Helper()
	g, tree := graph{}, os.DirFS("../../..")
	require.NoError(t, fs.WalkDir(tree, root, func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != root && (entry.Name() == "testdata" || strings.HasPrefix(entry.Name(), ".")):
			return fs.SkipDir
		case path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		source, err := fs.ReadFile(tree, name)
		require.NoError(t, err)
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
		require.NoError(t, err)
		if file.Name.Name == "main" {
			return nil
		}
		imports := g[path.Dir(name)]
		for _, spec := range file.Imports {
			target, err := strconv.Unquote(spec.Path.Value)
			require.NoError(t, err)
			if host, _, _ := strings.Cut(target, "/"); strings.Contains(host, ".") {
				imports = append(imports, path.Clean(strings.Replace(target, module, root, 1)))
			}
		}
		g[path.Dir(name)] = imports
		return nil
	}))
	return g
}

func isInternal(name string) bool { return slices.Contains(strings.Split(name, "/"), "internal") }

// violations returns each chain of imports that breaks a rule.
func (g graph) violations() []string {
	var found []string
	for name, imports := range g {
		for _, target := range imports {
			allowed, strict := selfContained[name]
			if strict && !slices.Contains(allowed, target) || target == purego && name != "lp" {
				found = append(found, name+" -> "+target)
			}
		}
		if allowed, listed := mayImport[name]; listed {
			found = append(found, g.follow(name, name, allowed, map[string]bool{})...)
		} else if !isInternal(name) {
			found = append(found, name+" is public but not in the table")
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

func (g graph) follow(chain, name string, allowed []string, seen map[string]bool) (found []string) {
	for _, target := range g[name] {
		if _, ours := g[target]; !ours || seen[target] {
			continue
		}
		seen[target] = true
		if isInternal(target) {
			found = append(found, g.follow(chain+" -> "+target, target, allowed, seen)...)
		} else if !slices.Contains(allowed, target) {
			found = append(found, chain+" -> "+target)
		}
	}
	return found
}

func TestImportsFollowTheTable(t *testing.T) {
	g := readGraph(t)
	for name := range mayImport {
		require.Contains(t, slices.Collect(maps.Keys(g)), name)
	}
	require.Contains(t, g["milp"], root)
	require.Empty(t, g.violations())
}

func TestViolationsAreFound(t *testing.T) {
	require.Equal(t, []string{
		"approx -> internal/a -> internal/b -> verify",
		"extra is public but not in the table",
		"internal/b -> " + purego,
		"verify -> internal/c",
	}, graph{
		root: nil, "extra": nil, "internal/c": nil,
		"approx":     {root, "internal/a"},
		"internal/a": {"internal/b"},
		"internal/b": {"verify", purego},
		"verify":     {root, "internal/c"},
	}.violations())
}
