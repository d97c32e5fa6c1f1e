package lp

import (
	"fmt"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"
)

// Constants of highs_c_api.h and of the option simplex_strategy.
const (
	statusError      int32 = -1
	variableInteger  int32 = 1
	solutionFeasible int32 = 2

	modelOptimal               int32 = 7
	modelInfeasible            int32 = 8
	modelUnboundedOrInfeasible int32 = 9
	modelUnbounded             int32 = 10
	modelTimeLimit             int32 = 13
	modelIterationLimit        int32 = 14
	modelSolutionLimit         int32 = 16
	modelInterrupt             int32 = 17

	callbackSimplex  int32 = 1
	callbackInterior int32 = 2
	callbackImproved int32 = 4
	callbackSearch   int32 = 6

	simplexChoose = 0
	simplexDual   = 1
)

// native is the part of the C API that this package uses. HighsInt is int32,
// which bind confirms. A library, once bound, is never unloaded.
type native struct {
	Library

	create      func() uintptr
	destroy     func(highs uintptr)
	run         func(highs uintptr) int32
	clearSolver func(highs uintptr) int32
	zeroClocks  func(highs uintptr) int32

	setBool   func(highs uintptr, name string, value int32) int32
	setInt    func(highs uintptr, name string, value int32) int32
	setDouble func(highs uintptr, name string, value float64) int32
	setString func(highs uintptr, name, value string) int32

	addColumns        func(highs uintptr, n int32, cost, lower, upper []float64, cells int32, start, index []int32, value []float64) int32
	addRows           func(highs uintptr, n int32, lower, upper []float64, cells int32, start, index []int32, value []float64) int32
	changeCosts       func(highs uintptr, n int32, index []int32, cost []float64) int32
	changeBounds      func(highs uintptr, n int32, index []int32, lower, upper []float64) int32
	changeRowBounds   func(highs uintptr, n int32, index []int32, lower, upper []float64) int32
	changeIntegrality func(highs uintptr, n int32, index, kind []int32) int32
	setSolution       func(highs uintptr, values, rowValues, reducedCosts, duals []float64) int32

	modelStatus func(highs uintptr) int32
	objective   func(highs uintptr) float64
	getSolution func(highs uintptr, values, reducedCosts, rowValues, duals []float64) int32
	intInfo     func(highs uintptr, name string, value *int32) int32
	int64Info   func(highs uintptr, name string, value *int64) int32
	doubleInfo  func(highs uintptr, name string, value *float64) int32

	setCallback   func(highs, function, data uintptr) int32
	startCallback func(highs uintptr, kind int32) int32
	callbackItem  func(data unsafe.Pointer, name string) unsafe.Pointer
}

// bind loads the library at an absolute path and checks that it is fit for use.
func bind(path string) (_ *native, err error) {
	handle, err := openLibrary(path)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			_ = closeLibrary(handle) // or the loader would hand it back after Setup replaced the file
		}
	}()
	function := func(target any, name string) {
		if address, missing := findSymbol(handle, "Highs_"+name); missing == nil {
			purego.RegisterFunc(target, address)
		} else if err == nil {
			err = fmt.Errorf("it has no function Highs_%s", name)
		}
	}
	var major, minor, patch func() int32
	function(&major, "versionMajor")
	function(&minor, "versionMinor")
	function(&patch, "versionPatch")
	if err != nil {
		return nil, err
	}
	v := version{major(), minor(), patch()}
	if err := v.check(); err != nil {
		return nil, err
	}

	lib := &native{Library: Library{Path: path, Version: v.String()}}
	var intSize func(highs uintptr) int32
	function(&intSize, "getSizeofHighsInt")
	function(&lib.create, "create")
	function(&lib.destroy, "destroy")
	function(&lib.run, "run")
	function(&lib.clearSolver, "clearSolver")
	function(&lib.zeroClocks, "zeroAllClocks")
	function(&lib.setBool, "setBoolOptionValue")
	function(&lib.setInt, "setIntOptionValue")
	function(&lib.setDouble, "setDoubleOptionValue")
	function(&lib.setString, "setStringOptionValue")
	function(&lib.addColumns, "addCols")
	function(&lib.addRows, "addRows")
	function(&lib.changeCosts, "changeColsCostBySet")
	function(&lib.changeBounds, "changeColsBoundsBySet")
	function(&lib.changeRowBounds, "changeRowsBoundsBySet")
	function(&lib.changeIntegrality, "changeColsIntegralityBySet")
	function(&lib.setSolution, "setSolution")
	function(&lib.modelStatus, "getModelStatus")
	function(&lib.objective, "getObjectiveValue")
	function(&lib.getSolution, "getSolution")
	function(&lib.intInfo, "getIntInfoValue")
	function(&lib.int64Info, "getInt64InfoValue")
	function(&lib.doubleInfo, "getDoubleInfoValue")
	function(&lib.setCallback, "setCallback")
	function(&lib.startCallback, "startCallback")
	function(&lib.callbackItem, "getCallbackDataOutItem")
	if err != nil {
		return nil, err
	}
	if size := intSize(0); size != 4 { // the function ignores its instance
		return nil, fmt.Errorf("it was built with %d-bit indices, not 32-bit ones", 8*size)
	}
	return lib, nil
}

// running maps each HiGHS instance that is solving to its *listener.
var running sync.Map

// callback returns the one C function that serves every instance: a process
// can make only a limited number of them, and can never free one. The first
// field of the input structure is the interrupt flag in every version.
var callback = sync.OnceValue(func() uintptr {
	return purego.NewCallback(func(kind, _ uintptr, data unsafe.Pointer, interrupt *int32, highs uintptr) uintptr {
		if l, ok := running.Load(highs); ok {
			stop := l.(*listener).handleCallback(int32(kind), data)
			if interrupt != nil {
				*interrupt = choose[int32](stop, 1, 0)
			}
		}
		return 0
	})
})
