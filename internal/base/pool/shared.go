package pool

import (
	"maps"
	"sync"
	"weak"
)

// Shared keeps one value for each key for as long as anything uses it, so that
// the DoFns of a process share a model. The zero value is empty.
type Shared[T any] struct {
	mu    sync.Mutex
	slots map[string]*slot[T]
}

type slot[T any] struct {
	sync.Mutex // held while the value is made
	value      weak.Pointer[T]
	callers    int
}

// Get returns the key's value, and calls create if there is none. A failure is
// not kept, so the next call tries again.
func (s *Shared[T]) Get(key string, create func() (*T, error)) (*T, error) {
	entry := s.enter(key)
	defer func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		entry.callers--
	}()
	entry.Lock()
	defer entry.Unlock()
	if value := entry.value.Value(); value != nil {
		return value, nil
	}
	value, err := create()
	if err != nil {
		return nil, err
	}
	entry.value = weak.Make(value)
	return value, nil
}

func (s *Shared[T]) enter(key string) *slot[T] {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.slots == nil {
		s.slots = map[string]*slot[T]{}
	}
	if s.slots[key] == nil {
		maps.DeleteFunc(s.slots, func(_ string, e *slot[T]) bool { return e.callers == 0 && e.value.Value() == nil })
		s.slots[key] = &slot[T]{}
	}
	s.slots[key].callers++
	return s.slots[key]
}

// Lazy holds a value that is made when it is first needed. The zero value is empty.
type Lazy[T any] struct {
	mu    sync.Mutex
	value T
	made  bool
}

// Get returns the value, and calls create if there is none. A failure is not kept: a runner may retry after it.
func (l *Lazy[T]) Get(create func() (T, error)) (_ T, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.made {
		l.value, err = create()
		l.made = err == nil
	}
	return l.value, err
}
