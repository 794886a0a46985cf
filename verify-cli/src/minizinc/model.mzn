% Spectrum assignment, as Slotproof exports it. The instance's data follow the model.
% Each solution is printed as a result in JSON, which `slotproof check` reads.

include "cumulative.mzn";
include "disjunctive.mzn";

% ---- The band. Slots count from 0.

int: guard;                % The free slots between two neighbours on a link.
int: height;               % No demand needs to end above this.
int: load_bound;           % Some demand ends at this slot or above it.
bool: minimises_makespan;  % If not, the sum of the costs is minimised.

set of int: LINK;
array[LINK] of int: metres;
array[LINK] of int: room_lost;  % The least that its occupied slots take from the widths and the guards on a link.

set of int: RANGE;  % The slots from `range_start` up to `range_end` are occupied.
array[RANGE] of LINK: range_link;
array[RANGE] of int: range_start;
array[RANGE] of int: range_end;

% ---- The network, for the demands that may take any path.

set of int: NODE;
set of int: ARC;  % A link in one direction.
array[ARC] of LINK: arc_link;
array[ARC] of NODE: arc_from;
array[ARC] of NODE: arc_to;

% ---- Each demand takes one of its ways: a route, a mode on any path, its place of today, or being blocked.

set of int: DEMAND;
set of int: WAY;
array[DEMAND] of string: id;
array[DEMAND] of set of WAY: ways;
array[DEMAND] of int: source;  % Both ends are 0 unless the demand may take any path.
array[DEMAND] of int: target;

array[WAY] of int: slots;  % It is 0 for being blocked.
array[WAY] of set of LINK: links;
array[WAY] of int: window_start;
array[WAY] of int: window_end;
array[WAY] of int: price;
array[WAY] of bool: is_path;  % If so, its links are those of the demand's path, and the next three count too.
array[WAY] of int: price_per_link;
array[WAY] of int: price_per_metre;
array[WAY] of int: reach;     % In metres, or -1 for any length.
array[WAY] of string: entry;  % The keys that name it in a result.

set of DEMAND: FREE = {d | d in DEMAND where source[d] > 0};

% ---- The decisions.

array[DEMAND] of var WAY: way = [let { var ways[d]: own } in own | d in DEMAND];
array[DEMAND] of var 0..height: start;
array[DEMAND, ARC] of var bool: takes;
var (if minimises_makespan then load_bound else height endif)..height: makespan;

array[DEMAND] of var int: width = [slots[way[d]] | d in DEMAND];

array[LINK] of set of ARC: arcs_of = [{a | a in ARC where arc_link[a] = l} | l in LINK];
array[DEMAND] of set of LINK: usable = [
    array_union(w in ways[d])(links[w]) union {arc_link[a] | a in ARC where d in FREE} | d in DEMAND];

predicate on_path(DEMAND: d, LINK: l) = d in FREE /\ exists(a in arcs_of[l])(takes[d, a]);
predicate uses(DEMAND: d, LINK: l) =
    if forall(w in ways[d])(l in links[w]) then true
    else exists(w in ways[d] where l in links[w])(way[d] = w) \/ on_path(d, l) endif;

% ---- Each demand lies in its window, under the makespan, and off the occupied slots.

array[LINK] of set of RANGE: ranges_on = [{r | r in RANGE where range_link[r] = l} | l in LINK];
% Chuffed gets an implied membership wrong if the set has holes, so each range is a disjunction.
predicate is_clear(DEMAND: d, WAY: w, LINK: l) =
    forall(r in ranges_on[l])(start[d] + slots[w] <= range_start[r] \/ start[d] >= range_end[r]);

constraint forall(d in DEMAND, w in ways[d])(
    way[d] = w -> start[d] >= window_start[w] /\ start[d] + slots[w] <= window_end[w]
        /\ forall(l in links[w])(is_clear(d, w, l)));
constraint forall(d in FREE, w in ways[d] where is_path[w], l in LINK where card(ranges_on[l]) > 0)(
    way[d] = w /\ on_path(d, l) -> is_clear(d, w, l));
constraint forall(d in DEMAND where minimises_makespan)(start[d] + width[d] <= makespan);

% ---- The demands on a link do not overlap. Each takes its guard on top.

constraint forall(l in LINK)(
    let {
        array[int] of DEMAND: users = [d | d in DEMAND where l in usable[d]];
        array[int] of var int: starts = [start[d] | d in users];
        array[int] of var int: sizes = [width[d] + guard | d in users];
        array[int] of var int: present = [bool2int(uses(d, l)) | d in users];
    } in
    if length(users) = 0 then true
    elseif is_fixed(present) /\ is_fixed(sizes) /\ forall(own in present)(fix(own) = 1) then disjunctive(starts, sizes)
    else cumulative(starts, sizes, present, 1)
        % This follows from the above, but cuts off a routing long before any start is known.
        /\ sum(i in index_set(users))(sizes[i] * present[i]) <= makespan + guard - room_lost[l]
    endif);

% ---- A path leaves each node at most once. A loop beside it only wastes room, and is not printed.

constraint forall(d in DEMAND diff FREE, a in ARC)(not takes[d, a]);
constraint forall(d in FREE)(
    let { var int: has_path = bool2int(is_path[way[d]]) } in
    forall(n in NODE)(
        let {
            var int: leaving = sum(a in ARC where arc_from[a] = n)(takes[d, a]);
            var int: entering = sum(a in ARC where arc_to[a] = n)(takes[d, a]);
        } in
        if n = source[d] then leaving = has_path /\ entering = 0
        elseif n = target[d] then entering = has_path /\ leaving = 0
        else leaving = entering /\ leaving <= has_path endif));

function var int: hops(DEMAND: d) = sum(a in ARC)(takes[d, a]);
function var int: path_metres(DEMAND: d) = sum(a in ARC)(metres[arc_link[a]] * takes[d, a]);

constraint forall(d in FREE, w in ways[d] where reach[w] >= 0)(way[d] = w -> path_metres(d) <= reach[w]);

% ---- The objective.

var int: cost = sum(d in DEMAND)(price[way[d]])
    + sum(d in FREE where exists(w in ways[d])(price_per_link[w] > 0))(price_per_link[way[d]] * hops(d))
    + sum(d in FREE where exists(w in ways[d])(price_per_metre[w] > 0))(path_metres(d));

% The routes come first. Then the demand that can start lowest takes that start, as in first fit.
solve :: seq_search([
    int_search(way, input_order, indomain_min),
    bool_search([takes[d, a] | d in FREE, a in ARC], input_order, indomain_min),
    int_search(start, smallest, indomain_min),
]) minimize if minimises_makespan then makespan else cost endif;

% ---- The result.

array[LINK] of string: link_id;

function string: path_from(DEMAND: d, NODE: n) =
    let { ARC: a = min(a in ARC where arc_from[a] = n /\ fix(takes[d, a]))(a) } in
    link_id[arc_link[a]] ++ if arc_to[a] = target[d] then "" else ", " ++ path_from(d, arc_to[a]) endif;

output [
    "{\"blocked\": [", join(", ", [id[d] | d in DEMAND where slots[fix(way[d])] = 0]), "], \"allocation\": [\n",
    join(",\n", [
        "  {\"id\": " ++ id[d] ++ ", \"start\": \(start[d])" ++ entry[fix(way[d])]
            ++ if is_path[fix(way[d])] then ", \"links\": [" ++ path_from(d, source[d]) ++ "]}" else "}" endif
        | d in DEMAND where slots[fix(way[d])] > 0]),
    "\n]}\n",
];
