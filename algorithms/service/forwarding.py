"""Time-Forwarding, which picks the edges to traverse (Azar et al. 2017, Figure 6).

As printed, the procedure has an unbounded ratio. One edge that becomes saturated can connect any
number of saturated leaves to e, so G(e) can be far longer than the 3/2 of e that Lemma 9 states,
and steps 3 to 5 visit all of those leaves. Unless `literal` is set, this is repaired: edges are
saturated one at a time, and if the last one takes G(e) above 3/2 of e, only a part is served.
"""

from itertools import groupby

from algorithms.service.relevant_subtree import RelevantSubtree
from arena.problems import service


class TimeForwarding:
    """The procedure of Figure 6 within one serving phase. It changes no real counter.

    A point in simulated time is represented by the set of edges that are saturated by then.
    """

    def __init__(self, view: service.View, subtree: RelevantSubtree, *, literal: bool) -> None:
        self.view, self.subtree, self.literal = view, subtree, literal

    def time_forwarding(self, edge: int, saturated: set[int]) -> set[int]:
        """Figure 6: return the edges S to traverse for `edge`, starting from `saturated`."""
        subtree = self.subtree
        # Step 1.
        to_traverse: set[int] = set()
        # Step 2. The time t at which the edge is first over-saturated.
        before_t, at_t = self.forward_until_over_saturated(edge, saturated)
        repair = not self.literal and self.cut_is_too_long(edge, at_t)
        if repair:
            self.view.trace("repair", edge=edge)
        # Steps 3 to 5. The repair leaves out the requests that the last saturation made critical.
        for request in subtree.critical_requests(edge, before_t if repair else at_t):
            to_traverse.update(subtree.path[request.at])
        # Steps 6 to 8. If some request is left out, select H(e) from G(e).
        cut = subtree.longest_cut_below(edge, at_t)
        if repair:
            cut = self.shortest_prefix(edge, cut)
        if repair or not subtree.all_critical(edge, at_t):
            selected = self.select_subset(edge, cut)
        else:
            selected = []
        self.trace_selection(edge, cut, selected)
        # Steps 9 and 10. After a repair, S may still lack the path to a selected edge.
        for service_edge in selected:
            self.view.trace("recursion", edge=service_edge)
            to_traverse.update(subtree.path_to[service_edge])
            to_traverse |= self.time_forwarding(service_edge, at_t)
        # Step 11.
        return to_traverse

    def forward_until_over_saturated(
        self, edge: int, saturated: set[int]
    ) -> tuple[set[int], set[int]]:
        """Step 2: return the saturated edges just before `edge` is over-saturated, and then."""
        before = saturated
        for edges in self.future_saturations(edge, saturated):
            if self.subtree.is_over_saturated(edge, saturated):
                break
            before, saturated = saturated, saturated.union(edges)
        return before, saturated

    def future_saturations(self, edge: int, saturated: set[int]) -> list[list[int]]:
        """Return the unsaturated edges at or below `edge`, in the order in which they saturate.

        As printed, edges that saturate at the same moment form one group. The repair takes them
        one at a time, deepest first.
        """
        path_to, saturation = self.subtree.path_to, self.subtree.saturation
        later = [e for e, path in path_to.items() if edge in path and e not in saturated]
        later.sort(key=lambda e: (saturation[e], -len(path_to[e])))
        if self.literal:
            return [list(group) for _, group in groupby(later, key=lambda e: saturation[e])]
        return [[e] for e in later]

    def select_subset(self, edge: int, cut: list[int]) -> list[int]:
        """Step 8: return H(e), a subset of `cut` that is exactly as long as `edge` (Lemma 6).

        The lengths are powers of two, so taking the longest edges first finds one.
        """
        subtree = self.subtree
        selected: list[int] = []
        for candidate in sorted(cut, key=lambda e: -subtree.length[e]):
            if subtree.total_length([*selected, candidate]) <= subtree.length[edge]:
                selected.append(candidate)
        return selected

    def cut_is_too_long(self, edge: int, saturated: set[int]) -> bool:
        """For the repair: return whether G(e) is longer than 3/2 of `edge`, against Lemma 9."""
        cut = self.subtree.longest_cut_below(edge, saturated)
        return 2 * self.subtree.total_length(cut) > 3 * self.subtree.length[edge]

    def shortest_prefix(self, edge: int, cut: list[int]) -> list[int]:
        """For the repair: return the shortest prefix of `cut` at least as long as `edge`."""
        prefix, missing = [], self.subtree.length[edge]
        for cut_edge in cut:
            prefix.append(cut_edge)
            missing -= self.subtree.length[cut_edge]
            if missing <= 0:
                break
        return prefix

    def trace_selection(self, edge: int, cut: list[int], selected: list[int]) -> None:
        """Record the lengths of e, G(e) and H(e), for the claims that check Lemmas 6 and 9."""
        self.view.trace(
            "forwarded",
            edge=edge,
            length=self.subtree.length[edge],
            cut=self.subtree.total_length(cut),
            chosen=self.subtree.total_length(selected),
        )
