"""Says a frame as the training pairs would, by splicing pieces of their sentences.

It is a nearest-neighbour language model. Each piece of each template votes for its filler and a
phrase of the form, and its vote falls with the distance between its own state and the draft's.
So a template that fits the whole form is followed to its end, and common wording wins.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Sequence
from itertools import chain, takewhile
from typing import NamedTuple

from gsgrt.forms.terms import Term
from gsgrt.generation.associations import Associations, Pair, junction
from gsgrt.generation.drafts import Draft, State
from gsgrt.generation.phrases import Phrases, Values
from gsgrt.generation.sentences import Generated
from gsgrt.generation.templates import Label, Leaf, Piece, Template, Templates, leaves_of
from gsgrt.search.searcher import Searcher

BEAM = 24  # drafts, and pieces that may follow each
MANY = 30  # templates, among which a word that is used once stands out
ALIKE = 0.25  # the share of the beam that may have the same values left to say

# Costs, in log probability.
NESTING = 4.0  # the piece leaves more frames than the draft must, or fewer
RUN_ON = 6.0  # it has no filler between two values of a slot, or between two frames
IMPLIED = 4.0  # for each value that its template implies and the form lacks
CUT = 3.0  # it ends the sentence where its template goes on
STRAY = 2.0  # for each filler word that no other template has, which may be a slip
# The weights of other logarithms.
RARITY = 0.45  # of each filler word in the templates
UNSAID = 2.0  # of how much more often the templates say a value than imply it
UNUSUAL = 2.0  # of how much rarer a filler is than the commonest after the same word and slot
JUNCTION, AGREEMENT = 1.5, 3.0  # of how seldom two words meet, and a word follows such a number


def agreement(is_plural: bool | None, piece: Piece) -> list[Pair]:
    """The last number, if there is one, with each word of a piece and with its slot's ending."""
    ending = tuple(leaf.label for leaf in piece.leaves), piece.phrase[-1:]
    rights = [*f"{piece.filler} {piece.phrase}".lower().split(), ending]
    return [] if is_plural is None else [(is_plural, right) for right in rights]


def cut_short(filler: str, stopwords: Container[str]) -> str:
    """A sentence can end before a function word: " pizzas with " gives " pizzas"."""
    words = filler.split()
    kept = list(takewhile(lambda word: word.lower() not in stopwords, words))
    return f" {kept[0]}" if len(kept) == 1 < len(words) and kept[0].isalpha() else ""


class Voter(NamedTuple):
    piece: Piece
    state: State
    nesting: int
    cost: float
    implied: set[tuple[Label, Term]]
    phrases: dict[Values, list[tuple[float, str]]]  # filled as they are needed


def voters_of(
    near: list[Template], leaves: Sequence[Leaf], stopwords: Container[str]
) -> Iterator[Voter]:
    uses = Counter(w for t in near for w in {w for p in t.pieces for w in p.filler.lower().split()})
    silences = Counter(leaf[:2] for template in near for leaf in template.implied)
    mentions = Counter(leaf[:2] for t in near for piece in t.pieces for leaf in piece.leaves)
    for pieces, unsaid in near:
        implied = {(leaf.label, leaf.value) for leaf in unsaid}
        fixed = IMPLIED * len(implied.difference(leaf[:2] for leaf in leaves)) + math.log(len(near))
        silence = sum(math.log1p(mentions[leaf[:2]] / silences[leaf[:2]]) for leaf in unsaid)
        draft = Draft("", (*unsaid, *(leaf for piece in pieces for leaf in piece.leaves)))
        for piece in pieces:
            counts = [uses[word] for word in piece.filler.lower().split()]
            rarity = sum(
                RARITY * math.log(len(near) / n) + STRAY * (n == 1 and len(near) > MANY)
                for n in counts
            )
            cost = fixed + rarity + UNSAID * silence * (not piece.leaves)
            state = State(draft, piece.filler, stopwords)
            yield Voter(piece, state, draft.nesting(piece.leaves), cost, implied, {})
            if draft.said and piece.leaves and (head := cut_short(piece.filler, stopwords)):
                state = State(draft._replace(left=tuple(unsaid)), head, stopwords)
                yield Voter(Piece(head), state, 0, fixed + CUT + UNSAID * silence, implied, {})
            draft = draft.then(piece.filler, piece.phrase, piece.leaves)


class Splicer:
    def __init__(self, searcher: Searcher, templates: Templates, form: Term) -> None:
        self.leaves = tuple(map(templates.relabelled, leaves_of(templates.frames, form)))
        near = templates.near(searcher, self.leaves)
        voters = list(voters_of(near, self.leaves, searcher.tables.stopwords))
        self.phrases = Phrases(searcher, templates, [voter.piece for voter in voters])
        self.voters = defaultdict[tuple[Label, ...], list[Voter]](list)
        for voter in voters:
            self.voters[tuple(leaf.label for leaf in voter.piece.leaves)].append(voter)
        self.junctions = templates.junctions
        self.plurals = Associations(agreement(v.state.is_plural, v.piece) for v in voters)

    def pieces(self, draft: Draft, said: tuple[Leaf, ...]) -> Iterator[tuple[float, Piece]]:
        """Those that say these leaves next or, if there are none, end the sentence. With scores."""
        values, left = tuple(leaf.value for leaf in said), {leaf[:2] for leaf in draft.left}
        state, nesting = State(draft), draft.nesting(said)
        votes, usual = defaultdict[tuple[str, str], float](float), Counter[str]()
        for piece, own, depth, cost, implied, phrases in self.voters[tuple(x.label for x in said)]:
            if said and values not in phrases:
                phrases[values] = self.phrases.in_place_of(piece, values)
            cost += state.distance(own) + NESTING * (nesting != depth)
            usual[piece.filler] += own.setting == state.setting
            for more, phrase in phrases[values] if said else [(0.0, "")] * (left <= implied):
                votes[piece.filler, phrase] += math.exp(-cost - more)
        for filler, phrase in sorted(filter(votes.get, votes), key=lambda key: -votes[key])[:BEAM]:
            piece = Piece(filler, phrase, said)
            pairs = junction(draft.text, filler) + junction(draft.text + filler, phrase)
            cost = (
                JUNCTION * self.junctions.cost(pairs)
                + AGREEMENT * self.plurals.cost(agreement(state.is_plural, piece))
                + RUN_ON * (filler.isspace() and draft.must_part(said))
                + UNUSUAL * math.log((max(usual.values()) + 1) / (usual[filler] + 1))
            )
            yield math.log(votes[filler, phrase]) - cost, piece

    def best(self, beam: int = BEAM) -> list[Generated]:
        """A beam search, in which each step adds one piece. The best come first."""
        drafts, ended = [(0.0, Draft("", self.leaves))], dict[str, float]()
        while drafts:
            steps = list[tuple[float, Draft, Piece]]()
            for score, draft in drafts:
                for said in chain(*map(draft.next_leaves, filter(None, self.voters))):
                    steps += ((score + more, draft, own) for more, own in self.pieces(draft, said))
                for more, piece in self.pieces(draft, ()):
                    text = (draft.text + piece.filler).strip()
                    ended[text] = max(score + more, ended.get(text, -math.inf))
            drafts, alike = [], Counter[frozenset[tuple[int, ...]]]()
            for score, draft, piece in sorted(steps, key=lambda step: -step[0]):
                alike[places := frozenset(leaf.place for leaf in draft.said + piece.leaves)] += 1
                if alike[places] <= ALIKE * beam and len(drafts) < beam:
                    drafts.append((score, draft.then(piece.filler, piece.phrase, piece.leaves)))
        ranked = sorted(filter(None, ended), key=lambda text: -ended[text])
        return [Generated(text, ended[text]) for text in ranked]
