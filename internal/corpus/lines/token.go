package lines

import "strings"

// CutToken splits word/TAG at its last separator, so 3/4/CD is a fraction and
// //SYM a slash. With the separator ( it splits word(TAG).
func CutToken(token string, sep byte) (word, tag string, ok bool) {
	if sep == '(' {
		return cutParenthesised(token)
	}
	if len(token) < 3 {
		return "", "", false
	}
	i := strings.LastIndexByte(token[:len(token)-1], sep)
	if i <= 0 {
		return "", "", false
	}
	word, tag = token[:i], token[i+1:]
	if sep == '_' && IsDigit(tag[0]) && len(word) > 2 && strings.EqualFold(word[len(word)-2:], "_V") {
		return token[:i-2], token[i-1:], true // CKIP's tags V_2, V_11 and V_12
	}
	return word, tag, len(tag) == 1 || tag[len(tag)-1] != sep
}

// cutParenthesised splits word(TAG). A feature after it, as in 研究(VE)[+nom],
// joins the tag.
func cutParenthesised(token string) (word, tag string, ok bool) {
	feature := ""
	if strings.HasSuffix(token, "]") {
		if i := strings.LastIndex(token, ")["); i > 0 {
			token, feature = token[:i+1], token[i+1:]
		}
	}
	if len(token) < 4 || token[len(token)-1] != ')' {
		return "", "", false
	}
	i := strings.LastIndexByte(token[:len(token)-2], '(')
	if i <= 0 {
		return "", "", false
	}
	return token[:i], token[i+1:len(token)-1] + feature, true
}

// CloserIn returns the index of a bracket in tag that closes a chunk, as in
// 电台/n]nt, or -1. The brackets of a feature, as in VC[+NEG], close none.
func CloserIn(tag string) int {
	for i := range len(tag) {
		switch tag[i] {
		case '[', '{':
			return -1
		case ']', '}':
			if i > 0 {
				return i
			}
		}
	}
	return -1
}
