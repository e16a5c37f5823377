"""What a column's heading says about its contents."""

import re
from functools import lru_cache

# "growth medium" and the like say how the strains were grown, and not how fast.
_SETTING = r"(conditions?|medium|media|env|environment|temp|temperature)\b"
# The first kind that matches wins, so "fitness_sd" is an error and "log length" a length.
_KINDS = {
    "error": r"\b(sd|se|sem|std\w*|stdev\w*|err|errors?|var|variance|deviations?|sigma|ci|cv"
    r"|lower|upper|uncertainty|[pq] ?val\w*|fdr|padj|rank)\b|^[pq]$",
    "length": r"\b(\w*lengths?|len|bp|nt|kbp?|bases|(gene|orf|cds) size)\b|^size$",
    "inverse": r"\b(doubling(?! rate)|(generation|division) times?|lag|costs?|defects?|effects?"
    r"|deficits?|(fitness|growth) (loss|difference)|(δ|delta) ?(fitness|growth|w)"
    r"|inhibition|reduction|decrease|selection coeff\w*)\b|^s$|^t ?d( min| h)?$",
    "fitness": rf"\b(\w*fitness\w*|growth\w*(?! {_SETTING})|phenotypes?|kappa|κ|smf)\b"
    r"|^((mean|rel|relative|log|ln|log 10|log 2) )*(w|fit|rate)( mean)?$",
    "condition": rf"\b{_SETTING}|^time"
    r"|\b(treatment|drug|dose|conc|concentration|carbon source|ploidy|background)\b",
    "flag": r"^(qc|flag(ged)?|valid|included?|excluded?|outlier|contaminated)$",
    "record": r"^(n|no|nr|num|id|index|row|unnamed 0|order|rep|replicates?|reps|repeat|batch"
    r"|block|plate|well|run|trial|day|date|year|experiment|sample|clone|colony|isolate|notes?"
    r"|comments?|remarks?|viable|lethal|essential|measured"
    r"|(is )?(wt|wild ?type|control)|mutation count|(knockout|ko) count|hamming distance)$"
    r"|^(n|no|num|number|is) \w|\w (id|no|number)$",
    "genotype": r"\b(genotypes?|knock ?outs?|knocked out|kos?|deletions?|deleted|mutants?"
    r"|mutations?|sequences?|binary)\b",
    "gene": r"\b(orfs?|genes?|locus|loci|sys(tematic)? name|symbol)\b",
    "strain": r"\b(strains?|names?|label|variant)\b",
}
_POSITION = re.compile(
    r"((gene|cds|orf|tx|txn|transcript(ion)?|chrom|chr|chromosome|genomic|left|right) )*"
    r"(start|begin|end|stop|from|to|left|right|pos|position|coord|coordinate|location|tss|offset)"
    r"( (end|pos|position|coord|coordinate|site|bp|nt|on the genomic accession))*"
)


def words(heading: str) -> str:
    """ "log10(relFitness)" becomes "log 10 rel fitness"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading)
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced.lower()))


@lru_cache(maxsize=4096)
def kind_of(heading: str) -> str | None:
    text = words(heading)
    if heading.startswith("#") and (not text or heading[1] == " ") and "fitness" not in text:
        return "record"
    if re.fullmatch(r"(gene|orf|locus) id", text):
        return "gene"
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, text)), None)


def is_position(heading: str) -> bool:
    """Whether it names a place on the chromosome, as "Gene start (bp)" does."""
    return bool(_POSITION.fullmatch(words(heading)))


def logarithm_in(heading: str) -> str | None:
    """The base that a heading names; "" if it names a logarithm but no base."""
    text = words(heading)
    found = re.search(
        r"\b(?:log(?:arithm\w*|fitness|w|fc)?|lg|(ln)w?|lfc)\b(?! phase)(?: (10|2)\b)?", text
    )
    return found and ("e" if found[1] else found[2] or "")
