package main

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/chunkbeam/chunkbeam/models"
)

// correction returns what a command line most likely meant in place of the
// flag or value that err complains of, or nothing.
func correction(cmd *cobra.Command, args []string, err error) string {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		typed := unknown.GetSpecifiedName()
		if letters := unknown.GetSpecifiedShortnames(); letters != "" { // as in -format
			typed = letters
		}
		var names []string
		cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
		if name := nearest(typed, names); name != "" {
			return "--" + name
		}
		return ""
	}
	for i, arg := range args {
		name, value, joined := strings.Cut(strings.TrimLeft(arg, "-"), "=")
		flag := cmd.Flags().Lookup(name)
		if len(name) == 1 {
			flag = cmd.Flags().ShorthandLookup(name)
		}
		if flag == nil || arg[0] != '-' {
			continue
		}
		if !joined && i+1 < len(args) {
			value = args[i+1]
		}
		if right := correctValue(value, choicesOf(cmd, flag, value), err); right != "" {
			return "--" + flag.Name + " " + right
		}
	}
	if names := cmd.Flags().Args(); cmd.ValidArgsFunction != nil && len(names) > 0 {
		choices, _ := cmd.ValidArgsFunction(cmd, nil, "")
		return correctValue(names[0], choices, err)
	}
	return ""
}

// correctValue mends a value, or an item of a list such as crf,svm, if err names it.
func correctValue(value string, choices []string, err error) string {
	if value == "" || slices.Contains(choices, value) {
		return ""
	}
	items := strings.FieldsFunc(value, func(r rune) bool { return r == ',' || r == '+' || r == ':' })
	for _, item := range append([]string{value}, items...) {
		named := strings.Contains(err.Error(), `"`+item+`"`) || strings.Contains(" "+err.Error(), " "+item+":") ||
			strings.HasPrefix(err.Error(), item+" ")
		if !named || slices.Contains(choices, item) {
			continue
		}
		if right := nearest(item, choices); right != "" {
			at := strings.LastIndex(value, item)
			return value[:at] + right + value[at+len(item):]
		}
		for _, choice := range choices { // as in english for builtin:english
			if _, name, ok := strings.Cut(choice, ":"); ok && nearest(item, []string{name}) != "" {
				return choice
			}
		}
	}
	return ""
}

// listedChoices finds "small, medium, large" in the help of a flag.
var listedChoices = regexp.MustCompile(`: ([\w+-]+(?:, [\w+-]+)+)`)

// choicesOf returns the values that a flag completes to or that its help lists. A model is built in, or a folder.
func choicesOf(cmd *cobra.Command, flag *pflag.Flag, typed string) (choices []string) {
	if complete, ok := cmd.GetFlagCompletionFunc(flag.Name); ok {
		choices, _ = complete(cmd, nil, "")
	} else if lists := listedChoices.FindAllStringSubmatch(flag.Usage, -1); lists != nil {
		choices = strings.Split(lists[len(lists)-1][1], ", ")
	}
	if flag.Name != "model" {
		return choices
	}
	choices = slices.Clip(choices)
	for _, m := range models.List() {
		choices = append(choices, "builtin:"+m.Name)
	}
	parent, _ := filepath.Split(typed)
	entries, _ := os.ReadDir(filepath.Dir(typed)) // a folder that is missing offers nothing
	for _, entry := range entries {
		if entry.IsDir() {
			choices = append(choices, parent+entry.Name())
		}
	}
	return choices
}

// nearest returns the name that is fewest slips from typed, if at most one letter
// in three is wrong. Failing that, it returns a name that starts or ends as typed does.
func nearest(typed string, names []string) (best string) {
	typed = strings.ToLower(typed)
	least := max(len(typed)/3, 1) + 1
	for _, name := range names {
		if d := editDistance(typed, strings.ToLower(name)); d < least && d < len(typed) {
			best, least = name, d
		}
	}
	for _, name := range names {
		overlaps := strings.HasPrefix(name, typed) || strings.HasSuffix(name, "-"+typed) || strings.HasPrefix(typed, name) && len(name) > 2
		if best == "" && overlaps && len(typed) > 2 {
			best = name
		}
	}
	return best
}

// editDistance counts the letters to add, drop, change or swap with a neighbour.
func editDistance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				d[i][j] = 1 + min(d[i-2][j-2], d[i-1][j], d[i][j-1])
			default:
				d[i][j] = 1 + min(d[i-1][j-1], d[i-1][j], d[i][j-1])
			}
		}
	}
	return d[len(a)][len(b)]
}
