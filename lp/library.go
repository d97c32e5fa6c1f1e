package lp

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"syscall"
)

// ErrUnavailable is wrapped by the error of a load or a solve that found no
// usable HiGHS library.
var ErrUnavailable = errors.New("HiGHS is not available")

// Library describes a loaded HiGHS library.
type Library struct {
	Path    string
	Version string
}

const (
	pathVariable  = "ROBSCHED_HIGHS"
	pinnedVersion = "1.15.1"
)

// Load finds and loads HiGHS. Solving does so by itself; call Load to learn
// beforehand whether it would work.
//
// If the environment variable ROBSCHED_HIGHS is set, it names the library or
// the folder where HiGHS is installed, and no other place is tried. Otherwise
// Load looks where [Setup] installs it, then in the folders of conda, Homebrew
// and the system. It never searches the current folder. It takes versions 1.x
// from 1.10 on, except 1.14.0.
func Load() (Library, error) {
	lib, err := load()
	if err != nil {
		return Library{}, err
	}
	return lib.Library, nil
}

func load() (*native, error) {
	if path := os.Getenv(pathVariable); path != "" {
		lib, err := openNamed(path)
		if err != nil {
			return nil, fmt.Errorf("%w: %s: %w", ErrUnavailable, pathVariable, err)
		}
		return lib, nil
	}
	folders := systemFolders()
	if cache, err := cacheFolder(); err == nil {
		folders = slices.Insert(folders, 0, cache)
	}
	var refusals strings.Builder
	for _, folder := range folders {
		lib, err := openIn(folder)
		if err == nil {
			return lib, nil
		}
		if !errors.Is(err, errNoLibrary) {
			fmt.Fprintf(&refusals, " (%v)", err)
		}
	}
	return nil, fmt.Errorf("%w%s; run `robsched setup` to install it", ErrUnavailable, refusals.String())
}

// cacheFolder is where Setup puts HiGHS.
func cacheFolder() (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	if !filepath.IsAbs(cache) {
		return "", fmt.Errorf("the cache folder %q is not an absolute path", cache)
	}
	return filepath.Join(cache, "robsched", "highs-"+pinnedVersion+"-"+runtime.GOOS+"-"+runtime.GOARCH), nil
}

func systemFolders() []string {
	var folders []string
	if conda := os.Getenv("CONDA_PREFIX"); filepath.IsAbs(conda) {
		folders = append(folders, conda, filepath.Join(conda, "Library"))
	}
	switch runtime.GOOS {
	case "windows":
		return folders
	case "darwin":
		return append(folders, "/opt/homebrew", "/usr/local", "/opt/local")
	}
	debian := "/usr/lib/" + strings.NewReplacer("amd64", "x86_64", "arm64", "aarch64").Replace(runtime.GOARCH) + "-linux-gnu"
	return append(folders, "/home/linuxbrew/.linuxbrew", "/usr/local", debian, "/usr")
}

// libraryNames are the places of the library within an installation.
func libraryNames() []string {
	switch runtime.GOOS {
	case "windows":
		return []string{"bin/highs.dll", "lib/highs.dll", "highs.dll"}
	case "darwin":
		return []string{"lib/libhighs.dylib", "libhighs.dylib"}
	}
	return []string{"lib/libhighs.so", "lib/libhighs.so.1", "lib64/libhighs.so", "lib64/libhighs.so.1", "libhighs.so", "libhighs.so.1"}
}

// openNamed opens a file or an installation that the user named.
func openNamed(path string) (*native, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		return openIn(path)
	}
	return open(path)
}

var errNoLibrary = errors.New("no HiGHS library")

func openIn(folder string) (*native, error) {
	for _, name := range libraryNames() {
		path := filepath.Join(folder, name)
		if _, err := os.Stat(path); err == nil {
			return open(path)
		}
	}
	return nil, fmt.Errorf("%w in %s", errNoLibrary, folder)
}

// loaded holds the libraries bound so far, by path. Failures are not kept, so
// that a load after Setup succeeds.
var loaded = struct {
	sync.Mutex
	byPath map[string]*native
}{byPath: map[string]*native{}}

func open(path string) (*native, error) {
	loaded.Lock()
	defer loaded.Unlock()
	if lib := loaded.byPath[path]; lib != nil {
		return lib, nil
	}
	lib, err := bind(path)
	if err != nil {
		cause := strings.TrimPrefix(err.Error(), path+": ")
		const moduleNotFound = syscall.Errno(126) // Windows does not say which
		if runtime.GOOS == "windows" && errors.Is(err, moduleNotFound) {
			cause = "a library that it needs is missing, most likely the Microsoft Visual C++ Redistributable"
		}
		return nil, fmt.Errorf("cannot use %s: %s", path, cause)
	}
	loaded.byPath[path] = lib
	return lib, nil
}

type version struct{ major, minor, patch int32 }

func (v version) String() string { return fmt.Sprintf("%d.%d.%d", v.major, v.minor, v.patch) }

func (v version) check() error {
	switch {
	case v.major != 1 || v.minor < 10:
		return fmt.Errorf("it is version %v, and a version 1.x from 1.10 on is needed", v)
	case v == version{1, 14, 0}:
		return fmt.Errorf("it is version %v, whose presolve gives wrong answers", v)
	}
	return nil
}
