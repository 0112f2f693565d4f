// Package typedjson lets a list of interface values travel as JSON.
package typedjson

import (
	"encoding/json"
	"fmt"
	"reflect"
)

var types = map[string]reflect.Type{}

// Register names the types that a List may hold, each by a pointer. It is for init functions.
func Register(pointers ...any) {
	for _, p := range pointers {
		types[fmt.Sprintf("%T", p)] = reflect.TypeOf(p).Elem()
	}
}

// List writes the type of each element beside its value.
type List[T any] []T

type element struct {
	Type  string
	Value json.RawMessage
}

// MarshalJSON fails for a type that is not registered, so that the mistake shows before any worker starts.
func (l List[T]) MarshalJSON() ([]byte, error) {
	elements := make([]element, len(l))
	for i, v := range l {
		name := fmt.Sprintf("%T", v)
		if types[name] == nil {
			return nil, fmt.Errorf("the type %s is not registered", name)
		}
		value, err := json.Marshal(v)
		if err != nil {
			return nil, err
		}
		elements[i] = element{name, value}
	}
	return json.Marshal(elements)
}

// UnmarshalJSON is the inverse of MarshalJSON.
func (l *List[T]) UnmarshalJSON(data []byte) error {
	var elements []element
	if err := json.Unmarshal(data, &elements); err != nil {
		return err
	}
	*l = make(List[T], len(elements))
	for i, e := range elements {
		if types[e.Type] == nil {
			return fmt.Errorf("the type %s is not known (do the workers run the driver's program?)", e.Type)
		}
		(*l)[i] = reflect.New(types[e.Type]).Interface().(T)
		if err := json.Unmarshal(e.Value, (*l)[i]); err != nil {
			return err
		}
	}
	return nil
}
