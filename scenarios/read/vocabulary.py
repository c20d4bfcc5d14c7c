"""What columns are called in the common languages. Words are written as `folded` leaves them."""

import re
import unicodedata
from typing import NamedTuple

_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_LETTERS = str.maketrans({"ł": "l", "ø": "o", "ı": "i", "đ": "d"})  # noqa: RUF001


def folded(text: str) -> str:
    """In small letters, and without accents."""
    parts = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", parts))


def words_of(header: str) -> list[str]:
    return re.findall(r"[^\W_]+", folded(_CAMEL.sub(" ", header[:200])))


class Names(NamedTuple):
    whole: list[str]  # a header of these, but for its spaces and unit; the likelier come first
    marks: list[str]  # a header that has one as a word, or from five letters on as a part of one


def _names(whole: str, marks: str = "") -> Names:
    return Names([*whole.split(), *marks.split()], marks.split())


QUANTITY = "quantity menge quantite cantidad quantidade quantita".split()  # noqa: SIM905
DAYS_PER_PERIOD = {
    word: days
    for days, words in {
        1: "day daily tag jour dia giorno dag",
        7: "week weekly woche semaine semana settimana",
        365.25 / 12: "month monthly monat mois mes mese maand",
        365.25: "year yr annum annual yearly jahr an annee annuel ano anual anno jaar",
    }.items()
    for word in words.split()
}
# A header with a word that begins so is something else, whatever other words it has.
VETOES = {
    role: tuple(stems.split())
    for role, stems in {
        "amount": "tar leer empty vide vacio max gross brut rated capaci kapazi price cost",
        "count": "leerung empty collect visit freq levee vaciado recogida",
        "fill": "limit date",
    }.items()
}

UNITS = {
    word: unit
    for unit, words in {
        "kg": "kg kgs kilo kilos kilogram kilograms kilogramm кг",
        "t": "t tn ton tons tonne tonnes tonnen toneladas tonnellate tonnage tun т 톤 吨",
        "lb": "lb lbs pound pounds",
        "l": "l dm3 lt lts litre litres liter liters litro litros litri litru л",
        "g": "g grams gramm grammes gramos",
        "hl": "hl",
        "gal": "gal gallon gallons",
        "m3": "m3 cbm м3",
    }.items()
    for word in words.split()
}

NAMES = {
    "id": _names(
        "id stopid binid containerid siteid identifier identifiant identificador identificativo "
        "kennung code codigo codice kod serialnumber reference ref objectid номер 번호 编号"
    ),
    "lon": _names(
        "lange langd dlugosc dlugoscgeograficzna zemepisnadelka",
        "lon lng long longitude longitud longitudine langengrad laengengrad lengtegraad boylam "
        "долгота 경도 经度 経度",
    ),
    "lat": _names(
        "breite geogrbreite szerokoscgeograficzna zemepisnasirka",
        "lat latitude latitud latitudine breitengrad breedtegraad enlem широта 위도 纬度 緯度",
    ),
    "x": _names("east este est xcoord coordx xwgs84 x좌표", "x easting rechtswert ostwert"),
    "y": _names("north norte nord ycoord coordy ywgs84 y좌표", "y northing hochwert nordwert"),
    "position": _names(
        "latlon latlng latlong lonlat lnglat location",
        "position geo geom geometry wkt point gps coord coords coordinates coordonnees koordinaten "
        "coordenadas coordinate",
    ),
    "amount": _names(
        "kg amount demand waste load " + " ".join(QUANTITY),
        "net netto neto nettogewicht netweight weight poids gewicht peso masse massa masa waga "
        "hmotnost vikt agirlik вес масса 무게 중량 重量 tonnage kg tonnes tonnen toneladas",
    ),
    "volume": _names(
        "size inhalt inhoud",
        "litres liters litros litri volume volumen volym objem pojemnosc capacity capacite "
        "capacidad capacidade capacita kapazitat fassungsvermogen объем 용량 容量 容积",
    ),
    "count": _names("count bins containers", "qt qtd qty anzahl aantal nb pocet liczba unidades"),
    "density": _names("", "density densite dichte densidad densidade densita dichtheid"),
    "fill": _names(
        "fill fillrate fillingrate filllevel fullness level",
        "fill fullgrad fullstand fuellstand remplissage llenado enchimento riempimento vulgraad",
    ),
    "distance": _names("", "distance distanz distancia distanza abstand afstand"),
    "label": _names(
        "label address adresse direccion endereco indirizzo adres morada name nom nombre nome naam",
        "address adresse direccion endereco indirizzo street strasse rue calle rua straat ulice "
        "ulica standort location local адрес 주소 위치 地址 住所",
    ),
    "stream": _names(
        "stream material materiau",
        "wastetype loadtype fraction fraktion fraccion frazione fractie abfallart afvalsoort "
        "residuo flux dechet rifiuto odpad",
    ),
    "shift": _names("shift turno schicht equipe dienst zmiana smena"),
    "service_min": _names("servicemin servicetime serviceminutes servicezeit tiempodeservicio"),
    "earliest": _names("earliest notbefore windowstart opens fruhestens auplustot desde"),
    "latest": _names("latest notafter windowend closes spatestens auplustard hasta"),
    "width_m": _names("widthm width largeur anchura ancho largura larghezza breedte"),
    "neighbourhood": _names(
        "neighbourhood neighborhood barrio bairro quartier quartiere stadtteil wijk buurt district "
        "distrito bezirk zone zona"
    ),
    "population": _names(
        "population people residents inhabitants habitants habitantes abitanti einwohner inwoners "
        "poblacion populacao 인구 人口"
    ),
    "date": _names(
        "date day datum tag jour fecha dia data giorno dag timestamp zeitpunkt time week "
        "month mois mes",
        "date datum fecha timestamp datetime дата 날짜 일자 日期 日付",
    ),
    "year": _names("year jahr annee ano anno jaar"),
    "month": _names("month monat mois mes mese maand"),
    "unit": _names("unit units einheit unite unidad unidade unita eenheid uom"),
    "stop": _names(
        "stop stopid id arret parada paragem fermata haltestelle halte point punto site siteid",
        "stop container contenedor contentor conteneur contenitore behalter bin sensor capteur",
    ),
    "route": _names(
        "route routeid round tour tournee ruta rota percorso giro ronde trasa маршрут 노선 路线",
        "route round tour tournee ruta rota trayecto circuito circuit recorrido itinerario",
    ),
    "order": _names(
        "order position pos nr no rang",
        "order seq sequence reihenfolge ordre orden ordem ordine volgorde poradi "
        "kolejnosc порядок 순서",
    ),
    "vehicle": _names(
        "vehicle vehicletype truck fahrzeug vehicule vehiculo veiculo veicolo voertuig"
    ),
    "number": _names("number vehiclenumber"),
    "depot": _names("depot yard betriebshof deposito"),
    "day": _names("day days weekday weekdays dia dias jour jours tag wochentag giorno dag"),
    "start": _names("start starttime beginn debut inicio inizio"),
    "from": _names(
        "from inputid fromid origin originid source von de desde origen origem origine van da"
    ),
    "to": _names("to toid destination destinationid target nach a vers hasta destino naar para"),
    "km": _names("km", "distance dist distanz entfernung distancia distanza afstand"),
    "minutes": _names(
        "minutes min time", "duration traveltime dauer fahrzeit duree duracion tiempo tempo"
    ),
}

MONTH_STEMS = tuple(
    tuple(stems.split())
    for stems in (
        *("jan ene gen янв", "feb fev фев", "mar maa mrt mrz мар", "apr avr abr апр"),
        *("may mai mag mei ма", "jun juin giu июн", "jul juil lug июл", "aug aou ago авг"),
        *("sep set сен", "oct okt out ott окт", "nov ноя", "dec dez dic дек"),
    )
)
