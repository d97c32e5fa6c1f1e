package lp

import (
	"syscall"
	"unsafe"
)

var loadLibraryEx = syscall.NewLazyDLL("kernel32.dll").NewProc("LoadLibraryExW")

func openLibrary(path string) (uintptr, error) {
	// The library's own dependencies come from its folder or from the system,
	// never from the current folder.
	const searchOwnFolder, searchDefaultFolders = 0x100, 0x1000
	name, err := syscall.UTF16PtrFromString(path)
	if err != nil {
		return 0, err
	}
	handle, _, err := loadLibraryEx.Call(uintptr(unsafe.Pointer(name)), 0, searchOwnFolder|searchDefaultFolders)
	if handle == 0 {
		return 0, err
	}
	return handle, nil
}

func findSymbol(library uintptr, name string) (uintptr, error) {
	return syscall.GetProcAddress(syscall.Handle(library), name)
}

func closeLibrary(library uintptr) error { return syscall.FreeLibrary(syscall.Handle(library)) }
