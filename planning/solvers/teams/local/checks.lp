% Keeps collisions out of the steps from `first` to `last`. PRE grounds this with every collision
% that there can be, and GREPL again and again with those that it has met. n numbers the lot.
%
%   hits(n,A,B)           the path between A and B touches an obstacle
%   passes(n,A,B,C)       it comes too close to a robot on C
%   crosses(n,A,B,C,D)    it crosses the path between C and D

#program checks(n,first,last).

:- hits(n,A,B), T = first..last, at(R,A,T-1), at(R,B,T).
:- hits(n,A,B), T = first..last, at(R,B,T-1), at(R,A,T).

% It does not matter who drives a path, or which way, so pairs of robots are never grounded.
path(n,A,B) :- passes(n,A,B,_).
path(n,A,B) :- crosses(n,A,B,_,_).
path(n,C,D) :- crosses(n,_,_,C,D).
driven(n,A,B,T) :- path(n,A,B), T = first..last, holds(R,A,T), holds(R,B,T).

:- passes(n,A,B,C), driven(n,A,B,T), held(C,T).
:- crosses(n,A,B,C,D), driven(n,A,B,T), driven(n,C,D,T).
