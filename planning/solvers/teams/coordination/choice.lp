% FindCollaboration, without a variable for time: a lender sends at the earliest step of its offer,
% so whether robots come in time depends only on the offer and the need.
%
%   offer(I,O,C)     lender I can spare C robots under offer O
%   need(J,N,C)      borrower J is served by C robots under need N
%   fits(O,N,U)      up to U robots of offer O are of the right type and in time for need N

% A team lends or borrows one type, on one set of terms.
{ offered(O) : offer(I,O,_) } 1 :- offer(I,_,_).
1 { needed(N) : need(J,N,_) } 1 :- need(J,_,_).

% sends(I,J,U): at least U robots go from I to J, in one batch.
room(I,J,1..U) :- offered(O), needed(N), fits(O,N,U), offer(I,O,_), need(J,N,_).
{ sends(I,J,U) } :- room(I,J,U).
:- sends(I,J,U), U > 1, not sends(I,J,U-1).

% Conditions (a) and (b) of the paper's Definition 1.
:- needed(N), need(J,N,C), #count { I,U : sends(I,J,U) } < C.
:- offered(O), offer(I,O,C), #count { J,U : sends(I,J,U) } > C.

#show offered/1.
#show needed/1.
