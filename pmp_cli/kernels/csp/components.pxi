# Strongly connected components (Tarjan, 1972), of a graph that a propagator writes out.

cdef struct Digraph:
    i64* starts  # The arcs of node n lead to targets[starts[n]:starts[n + 1]].
    int* targets
    int* components  # [node]: one node of its component.
    i64* cursors
    int* ranks
    int* reaches
    int* stack
    int* path


cdef int make_digraph(Digraph* graph, const Net* net, Arrays owner) except -1:
    cdef i64 nodes = net.scratch + 2
    graph.starts = <i64*>owner.zeros(sizeof(i64), 2 * nodes)
    graph.cursors = graph.starts + nodes
    graph.components = <int*>owner.zeros(sizeof(int), 5 * nodes + net.most_arcs)
    graph.ranks, graph.reaches = graph.components + nodes, graph.components + 2 * nodes
    graph.stack, graph.path = graph.components + 3 * nodes, graph.components + 4 * nodes
    graph.targets = graph.components + 5 * nodes
    return 0


cdef int find_components(Digraph* graph, int nodes) noexcept nogil:
    """Return how many there are."""
    cdef int root, node, target, depth, visited = 0, stacked = 0, count = 0
    for node in range(nodes):
        graph.ranks[node], graph.components[node], graph.cursors[node] = 0, -1, graph.starts[node]
    for root in range(nodes):
        graph.path[0], depth = root, not graph.ranks[root]
        while depth:
            node = graph.path[depth - 1]
            if not graph.ranks[node]:
                visited += 1
                graph.ranks[node] = graph.reaches[node] = visited
                graph.stack[stacked] = node
                stacked += 1
            if graph.cursors[node] < graph.starts[node + 1]:
                target = graph.targets[graph.cursors[node]]
                if not graph.ranks[target]:  # The arc is looked at again on the way back.
                    graph.path[depth] = target
                    depth += 1
                    continue
                if graph.components[target] < 0:
                    graph.reaches[node] = min(graph.reaches[node], graph.reaches[target])
                graph.cursors[node] += 1
                continue
            depth -= 1
            if graph.reaches[node] == graph.ranks[node]:
                count += 1
                while graph.components[node] < 0:
                    stacked -= 1
                    graph.components[graph.stack[stacked]] = node
    return count
