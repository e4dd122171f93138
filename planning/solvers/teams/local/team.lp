% One team's workspace. Step t leads from state t-1 to state t, and steps are grounded as they are
% needed. A question is a set of assumptions, so one solver answers them all and keeps what it learns.
%
%   square(C)  pit(C)  slot(C,I)  beside(C,D)     the free squares; from C one reaches place I of the line
%   stage(S,E,N)  able(X,S)                       stage S takes end-effector E and energy N; type X can do it
%   worker(R,X)  charger(R)  guest(R)  full(B)    guests are the workers that may be borrowed
%   piece(P,I)  length(L)  shifts(K)              P starts at place I; K shifts clear the line
%   at(R,C,0)  out(R,0)  tool(R,E,0)  energy(R,B,0)  done(P,S,0)

#program base.

hand(R) :- worker(R,_).
hand(R) :- guest(R).
robot(R) :- hand(R).
robot(R) :- charger(R).
shifted(0,0).

% The question says which type is borrowed.
{ borrows(X) : type(X) } 1.
can(R,S) :- worker(R,X), able(X,S).
can(R,S) :- guest(R), borrows(X), able(X,S).

#program step(t).

% ---- Actions: one for each robot, all robots at once ----

{ move(R,t); leave(R,t); enter(R,t); work(R,S,t) : can(R,S); swap(R,E,t) : stage(_,E,_) } 1 :-
    hand(R), not over(t-1).
{ move(R,t); charge(R,W,t) : hand(W) } 1 :- charger(R), not over(t-1).
{ shift(t) } :- not over(t-1).

acts(R,t) :- move(R,t).
acts(R,t) :- leave(R,t).
acts(R,t) :- enter(R,t).
acts(R,t) :- work(R,_,t).
acts(R,t) :- swap(R,_,t).

% ---- Where the robots are. Whether a path is clear is up to the geometric checks. ----

1 { at(R,C,t) : square(C) } 1 :- robot(R), not out(R,t).
out(R,t) :- leave(R,t).
out(R,t) :- out(R,t-1), not enter(R,t).
:- at(R,C,t-1), not at(R,C,t), not move(R,t), not leave(R,t).
:- at(R,C,t), not at(R,C,t-1), not move(R,t), not enter(R,t).
:- move(R,t), at(R,C,t-1), at(R,C,t).
:- acts(R,t), out(R,t-1), not enter(R,t).
:- enter(R,t), not out(R,t-1).

% A square belongs to one robot for the whole step.
holds(R,C,t) :- at(R,C,t-1).
holds(R,C,t) :- at(R,C,t).
held(C,t) :- holds(_,C,t).
:- square(C), 2 { holds(R,C,t) }.

% ---- The pit stop ----

in_pit(R,t) :- at(R,C,t), pit(C).
:- swap(R,_,t), not in_pit(R,t-1).
:- leave(R,t), not in_pit(R,t-1).
:- enter(R,t), not in_pit(R,t).
:- swap(R,E,t), tool(R,E,t-1).
swaps(R,t) :- swap(R,_,t).
tool(R,E,t) :- swap(R,E,t).
tool(R,E,t) :- tool(R,E,t-1), not swaps(R,t).

% ---- The line. shifted(K,t): it has moved at least K places. ----

shifted(K,t) :- shifted(K,t-1).
shifted(K+1,t) :- shifted(K,t-1), shift(t), shifts(M), K < M.
faces(P,I+K,t) :- piece(P,I), shifted(K,t-1), not shifted(K+1,t-1), length(L), 0 <= I+K < L.
:- piece(P,I), length(L), shifted(L-I,t), stage(S,_,_), not done(P,S,t-1).

% ---- Work: a piece goes through its stages in order, while the line stands ----

{ treat(P,S,t) } :- piece(P,_), stage(S,_,_), done(P,S-1,t-1), not done(P,S,t-1), not shift(t).
done(P,S,t) :- treat(P,S,t).
done(P,S,t) :- done(P,S,t-1).

% What happens to the pieces and what the workers do must agree, place by place.
asked(I,S,t) :- treat(P,S,t), faces(P,I,t).
given(I,S,t) :- work(R,S,t), at(R,C,t-1), slot(C,I).
at_line(R,t) :- at(R,C,t-1), slot(C,_).
:- asked(I,S,t), not given(I,S,t).
:- given(I,S,t), not asked(I,S,t).
:- treat(P,S,t), not faces(P,_,t).
:- work(R,_,t), not at_line(R,t).
:- work(R,S,t), stage(S,E,_), not tool(R,E,t-1).
% Implied, but they spare the solver a case for each place.
:- work(_,_,t), shift(t).
:- treat(_,S,t), not work(_,S,t).

% ---- Batteries. energy(R,B,t): at least B is left. ----

:- work(R,S,t), stage(S,_,N), N > 0, not energy(R,N,t-1).
uses(R,N,t) :- work(R,S,t), stage(S,_,N).
energy(R,B,t) :- energy(R,B,t-1), not uses(R,_,t).
energy(R,B-N,t) :- energy(R,B,t-1), uses(R,N,t), B > N.
energy(R,1..B,t) :- charged(R,t), full(B).

charged(W,t) :- charge(_,W,t).
reaches(R,C,t) :- charger(R), at(R,D,t-1), beside(D,C).
:- charge(R,W,t), at(W,C,t-1), not reaches(R,C,t).
:- charged(W,t), acts(W,t).
:- charged(W,t), out(W,t-1).
:- charged(W,t), full(B), energy(W,B,t-1).
:- hand(W), 2 { charge(R,W,t) }.

% Guests are alike, so they come in the order of their numbers.
came(R,t) :- guest(R), enter(R,t).
came(R,t) :- came(R,t-1).
:- came(R,t), guest(R-1), not came(R-1,t).

% Most conflicts are about who does what when. Squares are nearly all alike, so they come last.
#heuristic treat(P,S,t) : piece(P,_), stage(S,_,_). [4,factor]
#heuristic done(P,S,t) : piece(P,_), stage(S,_,_). [4,factor]
#heuristic work(R,S,t) : can(R,S). [4,factor]
#heuristic tool(R,E,t) : hand(R), stage(_,E,_). [4,factor]
#heuristic shifted(K,t) : shifts(M), K = 1..M. [4,factor]

% ---- What questions assume, of each state ----

#program state(t).

in_pit(R,0) :- at(R,C,0), pit(C), t = 0.

% over(t): the task is complete, and nothing more happens.
{ over(t) }.
:- over(t-1), not over(t).
:- over(t), shifts(K), not shifted(K,t).

% spared(X,M,t): M workers of type X stay at the gate from now on. It is always allowed to wait
% there, so a team that can spare some workers can spare fewer, and can spare them later.
{ lent(R,t) } :- worker(R,_), out(R,t).
:- lent(R,t-1), not lent(R,t).
spared(X,M,t) :- type(X), batch(M), M { lent(R,t) : worker(R,X) }.

#show at/3.
#show swap/3.
#show work/3.
#show charge/3.
#show shift/1.
