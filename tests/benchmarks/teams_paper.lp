% FindCollaboration as section V of the paper formulates it: the baseline of bench_teams.
% f(I,J,L,U,X): team I lends U robots of type X to team J at step L.

{ f(I,J,L,U,X) : L = 0..S, U = 1..M } 1 :-
    lend_earliest(I,_,_,X), borrow_latest(J,_,_,X), steps(S), max_robots(M).

fB(J,X) :- f(_,J,_,_,X).
fL(I,X) :- f(I,_,_,_,X).
:- borrower(J), not 1 { fB(J,X) } 1.
:- lender(I), 2 { fL(I,X) }.

condition_borrower(J,X) :- borrow_latest(J,M,L,X),
    #sum { U,I : f(I,J,_,U,X) } >= M,
    #max { L1+T : f(I,J,L1,_,X), delay(I,J,T) } <= L.
condition_lender(I,X) :- lend_earliest(I,M,L,X),
    #sum { U,J : f(I,J,_,U,X) } <= M,
    #min { L1 : f(I,_,L1,_,X) } >= L.

:- fB(J,X), not condition_borrower(J,X).
:- fL(I,X), not condition_lender(I,X).
