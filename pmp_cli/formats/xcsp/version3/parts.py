"""The children and attributes of the element that states a constraint or an objective."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import nullcontext
from itertools import chain, islice
from typing import Any, TypeVar

from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.formats.xcsp import document, numbers
from pmp_cli.formats.xcsp.document import Node, located, name_of, shown, tag_of, text_of
from pmp_cli.formats.xcsp.functional import listed_terms, parse_expression
from pmp_cli.formats.xcsp.lines import line_of
from pmp_cli.formats.xcsp.lists import same_length
from pmp_cli.formats.xcsp.tuples import spelled_rows
from pmp_cli.formats.xcsp.version3 import sorts
from pmp_cli.formats.xcsp.version3.arguments import PARAMETER_NAME, Arguments, substitute_words
from pmp_cli.formats.xcsp.version3.conditions import parse_condition, parse_targets
from pmp_cli.formats.xcsp.version3.variables import Variables
from pmp_cli.model.constraints.base.condition import Condition
from pmp_cli.model.expressions.tree import PARAMETER, VARIABLE, Expression, Terms, constant_of, substitute

T = TypeVar("T")


class Parts:
    """Tags and attributes are given in lower case. The element's own text counts as a <list>.

    Asking for a child that is absent is an error. `refuse_unasked` refuses any child or attribute that
    nobody has asked for, so a reader cannot overlook one.
    """

    def __init__(self, element: Node, variables: Variables, shared: dict[Hashable, Any]) -> None:
        self.element, self.tag, self.variables = element, tag_of(element), variables
        self._shared = shared
        self._children: dict[str, list[Node]] = {}
        for child in document.children(element) if len(element) else ():
            self._children.setdefault(tag_of(child), []).append(child)
        if not len(element):
            self._children["function" if self.tag in ("intension", "intention") else "list"] = [element]
        self._texts = {child: text_of(child) for found in self._children.values() for child in found}
        self._open = {child for child, text in self._texts.items() if "%" in text}
        self.parameter_names = {name for c in self._open for name in PARAMETER_NAME.findall(self._texts[c])}
        self._asked: set[Hashable] = set()
        self._memo: dict[Hashable, Any] = {}
        self.bind((), 0)

    def bind(self, arguments: Arguments, rest: int) -> None:
        """Give the parameters their arguments. `%...` stands for those from `rest` on."""
        self._arguments: Sequence[Any] = arguments
        self._rest = rest
        self._has_words = str in map(type, arguments)
        self._sorts: set[bool] = set()

    def refuse_unasked(self, attributes: Sequence[str] = ()) -> None:
        """`attributes` are those of the element that the caller has seen to."""
        self._asked.update((self.element, attribute) for attribute in attributes)
        for element in dict.fromkeys((self.element, *self._texts)):
            if element is not self.element and element not in self._asked:
                raise document.unsupported(element)
            for attribute in document.all_attributes(element):
                if attribute not in document.REMARKS and (element, attribute) not in self._asked:
                    raise document.unsupported_attribute(element, attribute)

    def shared(self, key: Hashable, compute: Callable[[], T]) -> T:
        """`compute()`, done once for the whole file."""
        if key not in self._shared:
            self._shared[key] = compute()
        computed: T = self._shared[key]
        return computed

    def count(self, tag: str) -> int:
        """How many children have this tag."""
        return len(self._children.get(tag, ()))

    def child(self, tag: str, nth: int = 0) -> Node:
        if self.count(tag) <= nth:
            missing = f"second <{tag}>" if nth else f"<{tag}>"
            raise InputError(f"{name_of(self.element)} has no {missing}", line=line_of(self.element))
        child = self._children[tag][nth]
        self._asked.add(child)
        return child

    def _source(self, child: Node, separator: str = " ") -> str:
        if self._has_words and child in self._open:
            return substitute_words(self._texts[child], self._arguments, self._rest, separator)
        return self._texts[child]

    def _leaves(self, word: str) -> Terms:
        if word[:1] != "%" or not PARAMETER_NAME.fullmatch(word):
            return self.variables.terms(word)
        terms = self._arguments[self._rest :] if word == "%..." else [self._arguments[int(word[1:])]]
        self.variables.count_listed(len(terms))
        return terms

    def _parsed(self, tag: str, nth: int, parse: Callable[[str], T]) -> T:
        """A child's content. Without parameters it is the same for the whole group."""
        child = self.child(tag, nth)
        if child in self._open:
            return parse(self._source(child))
        if child not in self._memo:
            with located(child):
                self._memo[child] = parse(self._texts[child])
        parsed: T = self._memo[child]
        return parsed

    def _check_sorts(self, tag: str, lists: Iterable[Terms]) -> None:
        if not self.variables.has_symbols:
            return
        found = {sorts.is_symbolic(term, self.variables) for terms in lists for term in terms}
        if tag not in sorts.COMPARED.get(self.tag, ()):
            if True in found:
                raise InputError(f"<{tag}> of {name_of(self.element)} does not take symbols")
        elif self.tag not in sorts.BY_PLACE:
            self._sorts |= found
            if len(self._sorts) > 1:
                raise InputError(sorts.MIXED)

    def terms(self, tag: str, nth: int = 0) -> Terms:
        """The variables, constants and expressions that a child lists."""
        terms = self._parsed(tag, nth, lambda text: listed_terms(text, self._leaves))
        self._check_sorts(tag, [terms])
        return terms

    def integers(self, tag: str) -> list[int]:
        terms = self.terms(tag)
        values = [value for term in terms if (value := constant_of(term)) is not None]
        if len(values) < len(terms):
            raise UnsupportedError(f"variables in <{tag}> of {name_of(self.element)} are not supported")
        return values

    def function(self) -> tuple[Expression, Terms]:
        """The <function> with its parameters left open, so that a group can share it, and their arguments."""

        def leaves(word: str) -> Terms:
            if not PARAMETER_NAME.fullmatch(word):
                return self.variables.terms(word)
            places = range(self._rest, len(self._arguments)) if word == "%..." else [int(word[1:])]
            return [((PARAMETER, place),) for place in places]

        child = self.child("function")
        key = (self._source(child, ","), len(self._arguments))
        if key not in self._memo:
            with nullcontext() if self._has_words else located(child):  # The fault may be the arguments'.
                self._memo[key] = parse_expression(key[0], leaves)
        if self.variables.has_symbols:
            self._check_sorts("function", [[substitute(self._memo[key], self._arguments)]])
        return self._memo[key], self._arguments

    def rows(self, tag: str, oriented: bool = False) -> Sequence[Terms]:
        """A matrix or a list of tuples. A plain list gives rows of one term.

        With `oriented`, it matters which are the rows and which the columns.
        """

        def parse(text: str) -> Sequence[Terms]:
            rows: Sequence[Terms]
            if text.lstrip().startswith("("):
                rows = [
                    [term for entry in row for term in listed_terms(entry, self._leaves)]
                    for row in spelled_rows(text)
                ]
            elif tag == "matrix":
                rows = self.variables.matrix(text.split(), oriented)
            else:
                rows = [[term] for term in listed_terms(text, self._leaves)]
            same_length(f"the rows of <{tag}>", *rows)
            return rows

        rows = self._parsed(tag, 0, parse)
        self._check_sorts(tag, rows)
        return rows

    def condition(self, nth: int = 0, tag: str = "condition") -> Condition:
        condition = self._parsed(tag, nth, lambda text: parse_condition(text, self._leaves))
        self._check_sorts(tag, [condition.operands])
        if True in self._sorts and self.tag == "element" and condition.is_ordering:
            raise InputError("symbols have no order")
        return condition

    def conditions(self, tag: str) -> Sequence[Condition]:
        def parse(text: str) -> Sequence[Condition]:
            return [parse_condition(f"({','.join(row)})", self._leaves) for row in spelled_rows(text)]

        conditions = self._parsed(tag, 0, parse)
        self._check_sorts(tag, (condition.operands for condition in conditions))
        return conditions

    def targets(self, tag: str) -> Sequence[Condition]:
        """For each listed term or range, the condition of being equal to it or in it."""
        targets = self._parsed(tag, 0, lambda text: parse_targets(text, self._leaves))
        self._check_sorts(tag, (target.operands for target in targets))
        return targets

    def least_values(self, terms: Terms, count: int) -> list[int]:
        """In order, the least so many of the values that any of these variables or constants may take."""
        if any(len(term) > 1 for term in terms):
            raise UnsupportedError(f"expressions in this form of {name_of(self.element)} are not supported")
        domains = self.variables.domains
        values = {number for [(kind, number)] in terms if kind != VARIABLE}
        for which in {int(domains.which[number]) for [(kind, number)] in terms if kind == VARIABLE}:
            listed = chain.from_iterable(range(low, high + 1) for low, high in domains.spans[which].tolist())
            values.update(islice(listed, count))
        return sorted(values)[:count]

    def text(self, tag: str) -> str:
        """A child's text, with each argument spelled out in its place."""
        child = self.child(tag)
        if child not in self._open:
            return self._texts[child]
        words = [each if isinstance(each, str) else self.variables.spelled(each) for each in self._arguments]
        return substitute_words(self._texts[child], words, self._rest, " ")

    def word(self, tag: str, choices: Sequence[str]) -> str:
        if (word := self.text(tag).strip().lower()) not in choices:
            raise UnsupportedError(f"{shown(word)} in <{tag}> of {name_of(self.element)} is not supported")
        return word

    def attribute(self, tag: str | None, attribute: str, nth: int = 0) -> str | None:
        """An attribute of a child, or of the element if `tag` is None."""
        key = (self.element if tag is None else self.child(tag, nth), attribute)
        if key not in self._asked:
            self._asked.add(key)
            self._memo[key] = document.all_attributes(key[0]).get(attribute)
        found: str | None = self._memo[key]
        return found

    def choice(self, tag: str | None, attribute: str, choices: Sequence[str]) -> str:
        """An attribute that is one of `choices`, of which the first is the default."""
        found = self.attribute(tag, attribute)
        if (chosen := choices[0] if found is None else found.lower()) not in choices:
            raise document.unsupported_attribute(self.element if tag is None else self.child(tag), attribute)
        return chosen

    def start(self, tag: str | None, attribute: str = "startindex", nth: int = 0) -> int:
        """The number of a child's first item."""
        found = self.attribute(tag, attribute, nth)
        return 0 if found is None else numbers.integer(found)
