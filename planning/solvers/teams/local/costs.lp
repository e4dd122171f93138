% The paper's three measures. One is grounded for each step, once the makespan is settled.
% Shifts are left out of a count, since every plan has as many.

#program actions(t).
#minimize { 1,R,t : acts(R,t); 1,R,t : charge(R,_,t) }.

#program earliness(t).
#minimize { t,R,t : acts(R,t); t,R,t : charge(R,_,t); t,line,t : shift(t) }.

% In tenths of a square. A move is at least ten, and far(C,D,N) is what a longer one adds.
#program distance(t).
#minimize { 10,R,t : acts(R,t); 10,R,t : charge(R,_,t) }.
#minimize { N,far,R,t : at(R,C,t-1), at(R,D,t), far(C,D,N) }.
